/** A spreadsheet's own date, as YYYY-MM-DD in whichever era it was typed. */
interface DateCell {
  date: string;
  /** As the cell shows it. */
  shown?: string;
}

interface FaultyCell {
  fault: "errorCell" | "noFormulaResult" | "damagedCell" | "cellTooLong";
  value: string;
}

export type Cell = string | DateCell | FaultyCell;

export interface SheetRow {
  number: number;
  /** By column, from 0. It may have holes. */
  cells: (Cell | undefined)[];
  hidden?: boolean;
  /** A stray quote has swallowed a separator or a line end. */
  strayQuote?: boolean;
}

export interface MergedCells {
  column: number;
  firstRow: number;
  lastRow: number;
}

export interface Hyperlink {
  row: number;
  column: number;
  target: string;
}

/** One place where the table may be: a worksheet, or a text split at one of the possible separators. */
export interface Sheet {
  /** Text has none. */
  name?: string;
  hidden?: boolean;
  /** Starts again from the top at each call, and leaves out empty rows. */
  rows(): AsyncIterable<SheetRow>;
  /** Known once the last row has been read. */
  merged?: readonly MergedCells[];
  /** The same. */
  links?: readonly Hyperlink[];
  /** Written as Bollard writes a workbook, so no text in it has come through a CSV file and its guard. */
  isVerbatim?: boolean;
  /** The comments and text boxes of an xls or ods. Known once the last row has been read. */
  remarks?: readonly string[];
}

export interface SheetOptions {
  /** Bounds the text that is held in memory. */
  keptCharacters: number;
  /** For search: a number or a date becomes text, both as it is shown and as it is stored. */
  everySpelling?: boolean;
}
