import type { Task } from "@/domain/imports/carry-out";
import { registerColumns } from "@/server/features/documents/export/register-columns";
import { findProject } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { pacer } from "@/server/platform/tables/pace";
import { readTable } from "@/server/platform/tables/read-table";
import { Report } from "@/server/platform/tables/report";
import { type ImportOptions, tableOptions } from "../options";
import { createRowChecker, type ImportReport, inRowOrder } from "../report";
import { collationKeys } from "./collation";
import { isRefusal } from "./create-documents";
import { findExisting } from "./find-existing";
import type { Folder } from "./folder";
import { describeDocument, groupBy, type ListedDocument } from "./group-rows";
import { type ImportedRow, understood } from "./imported-row";
import { locateFiles } from "./locate-files";
import { filingFinder } from "./may-import";
import { parseRow } from "./parse-row";
import { planExisting, planNew } from "./plan-document";
import type { LocatedRow, Planning } from "./planning";

const DOCUMENTS_AT_ONCE = 200;

export interface Plan extends Omit<ImportReport<ImportedRow>, "written"> {
  /** How many documents and files the table adds. */
  adds: { documents: number; files: number };
  /** Empty after a dry run, or any error. */
  tasks: Task[];
  /** The paths whose digests a browser should send, to have them compared with stored files. */
  uncompared: string[];
}

async function* planDocuments(planning: Planning, rows: LocatedRow[]): AsyncGenerator<[ListedDocument, Task]> {
  const { ctx } = planning;
  const named = rows.filter(({ project, number }) => project && number);
  const keyOf = await collationKeys(
    ctx,
    named.flatMap(({ project = "", number = "", revision }) => [project, number, revision]),
  );
  for (const ofProject of groupBy(named, ({ project = "" }) => keyOf(project)).values()) {
    // An unknown project is reported for each of its documents, by their filings.
    const project = await findProject(ctx, ofProject[0]?.project ?? "").catch((error) => {
      if (!isRefusal(error)) throw error;
    });
    const groups = [...groupBy(ofProject, ({ number = "" }) => keyOf(number)).values()];
    while (groups.length > 0) {
      const listed: ListedDocument[] = [];
      for (const group of groups.splice(0, DOCUMENTS_AT_ONCE))
        listed.push(await describeDocument(planning, group, keyOf));
      const found = project ? await findExisting(ctx, project.id, listed) : undefined;
      for (const each of listed) {
        const existing = found?.get(each);
        yield [each, await (existing ? planExisting(planning, each, existing) : planNew(planning, each))];
      }
    }
  }
}

/**
 * Compares a table and its folder with what is stored, and says what is missing. It writes no document.
 * Nothing else remembers an import, so a second run is also how an interrupted one goes on.
 */
export async function planImport(
  ctx: ActorContext,
  bytes: Buffer,
  folder: Folder,
  options: ImportOptions,
): Promise<Plan> {
  const table = await readTable(bytes, registerColumns, tableOptions(ctx, options));
  const checker = createRowChecker(ctx, table, registerColumns);
  const report = new Report(ctx.request.locale);
  const uncompared = new Set<string>();
  const planning = { ctx, folder, check: checker.check, report, findFiling: filingFinder(ctx), uncompared };
  const pace = pacer();
  const parsed: LocatedRow[] = [];
  for (const row of table.rows.splice(0)) {
    parsed.push(await parseRow(checker, row));
    await pace();
  }
  await locateFiles(planning, parsed);

  const rows: ImportedRow[] = [];
  const tasks: Task[] = [];
  const adds = { documents: 0, files: 0 };
  for await (const [listed, task] of planDocuments(planning, parsed)) {
    const isNew = typeof task.document !== "string";
    const adding = new Set(task.files.map(({ row }) => row));
    for (const row of listed.rows) {
      const status = isNew ? "new document" : adding.has(row.row) ? "new file" : "exists";
      rows.push(understood(row, listed, status));
    }
    if (isNew || task.files.length > 0) tasks.push(task);
    adds.documents += Number(isNew);
    adds.files += task.files.length;
    options.onProgress?.(rows.length, parsed.length);
    await pace();
  }
  await checker.auditRefusals(ctx, "import register");

  const goesAhead = !options.dryRun && checker.errors.length === 0;
  if (goesAhead) {
    const scope = { organizationId: ctx.actor.organizationId };
    await record(ctx, { action: "REGISTER_IMPORT_STARTED", scope, details: { rows: rows.length, ...adds } });
  }
  return {
    rows: rows.sort((a, b) => a.row - b.row),
    errors: inRowOrder(checker.errors),
    notes: [...table.notes, ...report.notes],
    adds,
    tasks: goesAhead ? tasks : [],
    uncompared: [...uncompared],
  };
}
