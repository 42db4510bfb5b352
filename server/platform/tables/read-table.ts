import { checkHeader } from "./check-header";
import { findTable } from "./find-table";
import { openSheets } from "./open-sheets";
import { readRows } from "./read-rows";
import { Report, Unreadable } from "./report";
import type { ColumnSpec, Table, TableOptions } from "./table";

/** Reads CSV, xlsx, xls or ods. A bad file gives problems and never throws; one that cannot be read to its end gives no rows. */
export async function readTable<K extends string>(
  bytes: Buffer,
  columns: Record<K, ColumnSpec>,
  options: TableOptions,
): Promise<Table<K>> {
  const report = new Report(options.locale);
  const headers: Table<K>["headers"] = {};
  let rows: Table<K>["rows"] = [];
  let ignored: Table<K>["ignored"] = [];
  try {
    const table = await findTable(await openSheets(bytes, options, report), columns, report);
    const chosen = checkHeader(table, columns, report);
    for (const [key, { text }] of chosen) headers[key] = text;
    ignored = table.header.filter(({ key }) => !key).map(({ text }) => ({ row: table.headerRow.number, header: text }));
    // Under a faulty header every row would only repeat the fault.
    if (report.problems.length === 0) rows = await readRows(table, chosen, columns, options, report);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    report.problem(error.key, { row: error.row }, error.values);
  }
  const problems = report.problems.sort((a, b) => (a.row ?? 0) - (b.row ?? 0));
  return { rows, headers, ignored, problems, notes: report.notes };
}
