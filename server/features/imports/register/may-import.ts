import type { Permission } from "@/domain/permissions";
import { type Filing, type FilingInput, factsOf, findFiling } from "@/server/features/documents/filing";
import type { ActorContext } from "@/server/guard/context";
import { type DocumentFacts, holdsOn } from "@/server/guard/reach/ways";
import { AppError } from "@/server/platform/errors/app-error";

/** An import creates documents and adds revisions, so it needs those rights too. */
const NEEDED: readonly Permission[] = ["document.import", "document.read", "document.edit"];

export function requireImport(ctx: ActorContext, document: DocumentFacts, place: string): void {
  const permission = NEEDED.find((needed) => !holdsOn(ctx.actor, needed, document));
  if (permission) throw new AppError("CANNOT_IMPORT_HERE", { values: { place }, denied: { permission } });
}

/** `findFiling` for an importer. Thousands of rows share a few filings, so each is looked up once. */
export function filingFinder(ctx: ActorContext): (input: FilingInput) => Promise<Filing> {
  const known = new Map<string, Promise<Filing>>();
  async function find(input: FilingInput): Promise<Filing> {
    const filing = await findFiling(ctx, input);
    requireImport(ctx, factsOf(filing), (filing.contract ?? filing.project).code);
    return filing;
  }
  return (input) => {
    const key = JSON.stringify([input.project, input.contract, input.originator, input.recipients, input.internal]);
    const filing = known.get(key) ?? find(input);
    known.set(key, filing);
    return filing;
  };
}
