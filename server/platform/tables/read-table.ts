import type { Problem } from "@/domain/imports/problem";
import type { Locale } from "@/domain/locales";
import { checkHeader } from "./check-header";
import type { dateOrders, encodings } from "./choices";
import { findTable } from "./find-table";
import { openSheets } from "./open-sheets";
import { readRows } from "./read-rows";
import { Report, Unreadable } from "./report";

export interface ColumnSpec {
  /** English and Thai spellings. The first names the column in messages. */
  headers: readonly string[];
  /** The column must be there. Whether a cell of it may be empty is for the caller to judge. */
  required?: boolean;
  date?: boolean;
}

export interface TableOptions {
  locale: Locale;
  maxRows: number;
  encoding?: (typeof encodings)[number];
  dateOrder?: (typeof dateOrders)[number];
}

export interface Table<K extends string> {
  /** Cells are trimmed and in NFC, with dates as YYYY-MM-DD. One that is empty, absent or has a problem is "". */
  rows: { row: number; cells: Record<K, string> }[];
  /** As the file spells them. */
  headers: Partial<Record<K, string>>;
  /** The headers of the columns that were not read. */
  ignored: { row: number; header: string }[];
  /** All of them, by row. */
  problems: Problem[];
  /** What was decided for the user, so that nothing is guessed silently. */
  notes: string[];
}

/** Reads CSV or xlsx. A bad file gives problems and never throws; one that cannot be read to its end gives no rows. */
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
