export interface Problem {
  /** As the spreadsheet numbers it. */
  row: number | null;
  /** The header as the file spells it. */
  column: string | null;
  /** A sentence in the caller's locale. */
  cause: string;
}
