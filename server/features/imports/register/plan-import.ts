import type { Task } from "@/domain/imports/carry-out";
import { asReported, placeOfRow, sheetsRead } from "@/domain/imports/problem";
import { registerColumns } from "@/server/features/documents/export/register-columns";
import { findProject } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { pacer } from "@/server/platform/tables/pace";
import { readTable } from "@/server/platform/tables/read-table";
import { Report } from "@/server/platform/tables/report";
import { sharer } from "@/server/platform/tables/share";
import { loadNames } from "../names";
import { type ImportOptions, tableOptions } from "../options";
import { createRowChecker, type ImportReport, mappingOf, unknownNames } from "../report";
import { type Audience, audienceCounter } from "./audience";
import { collationKeys } from "./collation";
import { saysSecret } from "./confidentiality";
import { isRefusal } from "./create-documents";
import { findDoubts } from "./doubts";
import { findExisting } from "./find-existing";
import { fits } from "./fits";
import type { Folder } from "./folder";
import { describeDocument, type ListedDocument } from "./group-rows";
import { type ImportedRow, understood } from "./imported-row";
import { locateFiles } from "./locate-files";
import { filingFinder } from "./may-import";
import { parseRow, type RegisterRow } from "./parse-row";
import { beginImport, undoneImports } from "./past-imports";
import { isReserved, planExisting, planNew } from "./plan-document";
import type { Planning } from "./planning";

const DOCUMENTS_AT_ONCE = 200;
const NUMBERS_AT_ONCE = 1000;

export interface Plan extends Omit<ImportReport<ImportedRow>, "written"> {
  /** How many documents and files the table adds. */
  adds: { documents: number; files: number };
  audience: Audience;
  /** What the documents and files are to be marked with, so that they can be undone. None unless it goes ahead. */
  importId?: string;
  /** Empty after a dry run, or any error. */
  tasks: Task[];
  /** The paths whose digests a browser should send, to have them compared with stored files. */
  uncompared: string[];
}

/** By project and then by number, the last first. It empties `rows`, so that each can be let go once it is planned. */
async function byDocument(ctx: ActorContext, rows: RegisterRow[]): Promise<RegisterRow[][][]> {
  const projectKey = await collationKeys(ctx, [...new Set(rows.map(({ project = "" }) => project))]);
  const projects = new Map<string, Map<string, RegisterRow[]>>();
  rows.reverse();
  while (rows.length > 0) {
    const some = rows
      .splice(-NUMBERS_AT_ONCE)
      .reverse()
      .filter(({ project, number }) => project && number);
    const numberKey = await collationKeys(
      ctx,
      some.map(({ number = "" }) => number),
    );
    for (const row of some) {
      const [project, number] = [projectKey(row.project ?? ""), numberKey(row.number ?? "")];
      const numbers = projects.get(project) ?? new Map<string, RegisterRow[]>();
      if (!numbers.get(number)?.push(row)) numbers.set(number, [row]);
      projects.set(project, numbers);
    }
  }
  return [...projects.values()].map((numbers) => [...numbers.values()].reverse());
}

async function* planDocuments(planning: Planning, rows: RegisterRow[]): AsyncGenerator<[ListedDocument, Task]> {
  const { ctx } = planning;
  const keyOf = await collationKeys(ctx, [...new Set(rows.map(({ revision }) => revision))]);
  for (const groups of await byDocument(ctx, rows)) {
    // An unknown project is reported for each of its documents, by their filings.
    const project = await findProject(ctx, groups.at(-1)?.[0]?.project ?? "").catch((error) => {
      if (!isRefusal(error)) throw error;
    });
    while (groups.length > 0) {
      const listed: ListedDocument[] = [];
      for (const group of groups.splice(-DOCUMENTS_AT_ONCE).reverse())
        listed.push(await describeDocument(planning, group, keyOf));
      const found = project ? await findExisting(ctx, project.id, listed) : undefined;
      for (const each of listed) {
        const existing = found?.get(each);
        if (!existing && isReserved(each))
          planning.report.note("reserved", { row: each.rows[0]?.row ?? 0, value: each.number });
        else yield [each, await (existing ? planExisting(planning, each, existing) : planNew(planning, each))];
      }
    }
  }
}

/**
 * Compares a table and its folder with what is stored, and says what is missing. It writes no document.
 * A second run is also how an interrupted one goes on.
 */
export async function planImport(
  ctx: ActorContext,
  bytes: Buffer,
  folder: Folder,
  options: ImportOptions,
): Promise<Plan> {
  const columns = { ...registerColumns, project: { ...registerColumns.project, required: !options.project } };
  const table = await readTable(bytes, columns, {
    ...tableOptions(ctx, columns, options),
    isAlarming: saysSecret,
    fits,
  });
  const names = await loadNames(ctx, options);
  const report = new Report(ctx.request.locale);
  report.sheets = sheetsRead(table);
  const doubts = findDoubts(table, names, options, report);
  const checker = createRowChecker(ctx, table, registerColumns);
  checker.errors.push(...report.problems);
  const { check } = checker;
  const uncompared = new Set<string>();
  const hasRevisionDates = table.headers.revisionDate !== undefined;
  const planning = {
    ctx,
    folder,
    options,
    check,
    report,
    findFiling: filingFinder(ctx),
    uncompared,
    hasRevisionDates,
    undone: await undoneImports(ctx),
  };
  const pace = pacer();
  const parsing = { check, names, options, share: sharer() };
  const parsed: RegisterRow[] = [];
  // Each row of cells is let go as soon as it has been parsed.
  table.rows.reverse();
  for (let row = table.rows.pop(); row; row = table.rows.pop()) {
    parsed.push(await parseRow(parsing, row));
    await pace();
  }
  await locateFiles(planning, parsed);

  const rows: ImportedRow[] = [];
  const tasks: Task[] = [];
  const audience = audienceCounter(ctx);
  const total = parsed.length;
  const adds = { documents: 0, files: 0 };
  for await (const [listed, task] of planDocuments(planning, parsed)) {
    const isNew = typeof task.document !== "string";
    const adding = new Set(task.files.map(({ row }) => row));
    for (const row of listed.rows) {
      const status = isNew ? "new document" : adding.has(row.row) ? "new file" : "exists";
      rows.push(understood(row, listed, status));
    }
    if (typeof task.document !== "string") audience.add(task.document);
    if (!options.dryRun && (isNew || task.files.length > 0)) tasks.push(task);
    adds.documents += Number(isNew);
    adds.files += task.files.length;
    options.onProgress?.(rows.length, total);
    await pace();
  }
  await checker.auditRefusals(ctx, "import register");

  const isSound = checker.errors.length === 0;
  const goesAhead = !options.dryRun && isSound;
  rows.sort((a, b) => a.row - b.row);
  if (report.sheets.length > 1) for (const row of rows) Object.assign(row, placeOfRow(row.row, report.sheets));
  const mapping = mappingOf(table, columns, doubts, unknownNames(names, checker, report));
  return {
    rows,
    errors: asReported(checker.errors, report.sheets),
    notes: [...table.notes, ...report.notes],
    mapping,
    adds,
    audience: isSound ? await audience.count() : [],
    importId: goesAhead ? await beginImport(ctx, { rows: rows.length, ...adds }) : undefined,
    tasks: goesAhead ? tasks : [],
    uncompared: [...uncompared],
  };
}
