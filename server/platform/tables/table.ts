import type { Problem } from "@/domain/imports/problem";
import type { Locale } from "@/domain/locales";
import type { dateOrders, encodings } from "./choices";

export interface ColumnSpec {
  /** English and Thai spellings. The first names the column in messages. */
  headers: readonly string[];
  /** Less certain spellings, the likeliest first. They count only where no column has one of `headers`. */
  otherHeaders?: readonly string[];
  /** The column must be there. Whether a cell of it may be empty is for the caller to judge. */
  required?: boolean;
  date?: boolean;
  /** It says which thing a row is about, so a heading or a total there is no row, and two candidates are a doubt. */
  identifies?: boolean;
  /** A dash in it is a value, and not the mark of an empty cell. */
  keepsDash?: boolean;
  /** Its values are labels that a spreadsheet may have turned into dates. */
  label?: boolean;
  /** It may span several columns, one for each issue, of which the last that is filled counts. Their dates go to this key. */
  issuesDatedIn?: string;
}

export interface TableOptions {
  locale: Locale;
  maxRows: number;
  encoding?: (typeof encodings)[number];
  dateOrder?: (typeof dateOrders)[number];
  /** By name, or `all` that hold a table. */
  sheets?: readonly string[] | "all";
  /** Columns, each by its header or its letter, and the key to read it as. With no key it is left unread, and is no doubt. */
  columns?: readonly { key: string | null; column: string }[];
  /** An unread column that has such a value, in whichever row, says so in its `alarm`. */
  isAlarming?(value: string): boolean;
  /** A column whose header leaves a doubt is read only if its first values fit. */
  fits?(key: string, values: string[]): boolean;
}

/** A column of the file, and what was made of it. */
export interface MappedColumn<K extends string = string> {
  /** What `TableOptions.columns` calls it: its header, or its letter where that is not enough. */
  id: string;
  header: string;
  /** Of the header. */
  row: number;
  field: K | null;
  /** The user has said how to read it, or to leave it. */
  chosen: boolean;
  /** The key that it would have been read as, but for a likelier column. */
  secondFor?: K;
  /** Its first different values. */
  samples: string[];
  alarm?: string;
}

export interface MappedSheet<K extends string = string> {
  /** Text has none. */
  name?: string;
  read: boolean;
  /** It has the columns that are needed, and rows. */
  holdsTable: boolean;
  /** Only of a sheet that was read. */
  columns: MappedColumn<K>[];
}

export interface TableRow<K extends string> {
  /** See `placeOfRow`. */
  row: number;
  /** Trimmed and in NFC, with dates as YYYY-MM-DD. One that is empty, absent or has a problem is "". */
  cells: Record<K, string>;
  /** The targets of its cells' hyperlinks. */
  links?: Partial<Record<K, string>>;
}

export interface Table<K extends string> {
  rows: TableRow<K>[];
  /** As the file spells them. */
  headers: Partial<Record<K, string>>;
  sheets: MappedSheet<K>[];
  /** The cells above the headers. */
  preamble: string[];
  /** All of them, by row. */
  problems: Problem[];
  /** What was decided for the user, so that nothing is guessed silently. */
  notes: string[];
}

export type ExportRow = readonly (string | number | null)[];

export type ExportRows = AsyncIterable<ExportRow> | Iterable<ExportRow>;
