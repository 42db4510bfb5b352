import { eq } from "drizzle-orm";
import { contracts, organizations, projects } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { knownContracts, knownOrganizations, knownProjects } from "@/server/guard/reach/filters";
import { AppError } from "@/server/platform/errors/app-error";
import { code } from "@/server/platform/text/fields";
import type { ImportOptions } from "./options";

interface Named {
  code: string;
  name: string;
}

/** Finds the codes of what a table calls by name. It knows only the places that the importer does. */
export interface Names {
  findOrganization(text: string): string | undefined;
  /** In that project, or without one in any. */
  findContract(text: string, project?: string): string | undefined;
  /** These three return an unknown code as it is, for the use case to judge, and refuse an unknown name. */
  organization(text: string, field: string): string;
  project(text: string): string;
  contract(text: string, project: string): string;
  /** Splits a list, although a name may hold a comma. */
  split(text: string): string[];
  /** What the table called organizations that are not known. */
  unknown: Set<string>;
}

const MOST_UNKNOWN = 200;
/** A comma before one of these is inside a name. */
const LEGAL_FORM = /^(?:ltd|limited|inc|llc|plc|pcl|co|corp|gmbh|pte|jv)\b/i;

const fold = (text: string): string =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, "");

/** A code wins over a name, and a name counts only if no other has it. */
function finderOf(things: readonly Named[]): (text: string) => string | undefined {
  const byCode = new Map(things.map(({ code }) => [code.toLowerCase(), code]));
  const byName = new Map<string, string | undefined>();
  for (const { code, name } of things) byName.set(fold(name), byName.has(fold(name)) ? undefined : code);
  byName.delete("");
  return (text) => byCode.get(text.toLowerCase()) ?? byName.get(fold(text));
}

function asCode(text: string, field: string): string {
  if (code.safeParse(text).success) return text;
  throw new AppError("UNKNOWN_NAME", { field, values: { name: text.slice(0, 200).toWellFormed() } });
}

export async function loadNames(
  { db, actor }: ActorContext,
  { organization: matches = [] }: ImportOptions,
): Promise<Names> {
  const findKnown = finderOf(await db.select().from(organizations).where(knownOrganizations(actor)));
  const findProject = finderOf(await db.select().from(projects).where(knownProjects(actor)));
  const allContracts = await db
    .select({ code: contracts.code, name: contracts.name, project: projects.code })
    .from(contracts)
    .innerJoin(projects, eq(projects.id, contracts.projectId))
    .where(knownContracts(actor));
  const inProject = new Map(
    [...new Set(allContracts.map(({ project }) => project))].map((project) => [
      project,
      finderOf(allContracts.filter((each) => each.project === project)),
    ]),
  );
  const matched = new Map(
    matches.map((choice) => {
      const [, name = "", to] = /^(.+)=([^=]+)$/s.exec(choice) ?? [];
      if (!to)
        throw new AppError("INVALID_INPUT", { field: "organization", cause: "organizationChoice", values: { choice } });
      return [fold(name) || name, to.trim()];
    }),
  );
  const findOrganization = (text: string): string | undefined => matched.get(fold(text) || text) ?? findKnown(text);
  const findContract: Names["findContract"] = (text, project) =>
    project ? inProject.get(project)?.(text) : [...inProject.values()].map((find) => find(text)).find(Boolean);
  const unknown = new Set<string>();
  return {
    findOrganization,
    findContract,
    unknown,
    organization(text, field) {
      const found = findOrganization(text);
      if (!found && unknown.size < MOST_UNKNOWN) unknown.add(text.slice(0, 200).toWellFormed());
      return found ?? asCode(text, field);
    },
    project: (text) => findProject(text) ?? asCode(text, "project"),
    contract: (text, project) => findContract(text, project) ?? asCode(text, "contract"),
    split: (text) =>
      text.split(/[;\n]/).flatMap((line) => {
        const pieces = line.split(",").flatMap((piece) => piece.trim() || []);
        const names: string[] = [];
        while (pieces.length > 0) {
          let count =
            [4, 3, 2].find((some) => some <= pieces.length && findOrganization(pieces.slice(0, some).join(", "))) ?? 1;
          while (LEGAL_FORM.test(pieces[count] ?? "") && !findOrganization(pieces[count] ?? "")) count++;
          names.push(pieces.splice(0, count).join(", "));
        }
        return names;
      }),
  };
}
