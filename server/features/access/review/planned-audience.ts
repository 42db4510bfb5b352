import type { z } from "zod";
import { codesOf, factsOf, findFiling } from "@/server/features/documents/filing";
import { findDocument } from "@/server/features/documents/find-document";
import { refile } from "@/server/features/documents/readdressing";
import { plannedDocument } from "@/server/features/documents/schemas";
import type { ActorContext } from "@/server/guard/context";
import { id } from "@/server/platform/text/fields";
import type { headcount } from "./explain";
import { countByOrganization, readersOf } from "./explain";

export const plannedFiling = plannedDocument.omit({ type: true }).extend({
  /** For an edit, which can be made where the caller could not file anew. */
  documentId: id.optional(),
});

/** Only for a filing that the caller could save, and then ask `whoCanSee` about. */
export async function plannedAudience(
  ctx: ActorContext,
  { documentId, ...planned }: z.output<typeof plannedFiling>,
): Promise<z.input<typeof headcount>[]> {
  const { facts, codes } = documentId
    ? await refile(ctx, await findDocument(ctx, documentId, "document.edit"), planned)
    : await findFiling(ctx, planned).then((filing) => ({ facts: factsOf(filing), codes: codesOf(filing) }));
  return countByOrganization(await readersOf(ctx, facts), codes.recipients);
}
