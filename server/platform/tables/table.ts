import type { Problem } from "@/domain/imports/problem";
import type { Locale } from "@/domain/locales";
import type { dateOrders, encodings } from "./choices";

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

export type ExportRow = readonly (string | number | null)[];

export type ExportRows = AsyncIterable<ExportRow> | Iterable<ExportRow>;
