import { MAX_CELL_LENGTH } from "./limits";
import type { Cell } from "./sheet";

// Text pasted from Thai pages and from Windows dialogs brings zero-width spaces and direction marks along.
const BLANK = /[\s\u200b\u200e\u200f\u202a-\u202e\u2060]/;
// Normalising takes time in the square of a run of combining marks, and no language stacks this many.
const PILE_OF_MARKS = /(?<!\p{M})\p{M}{200}/u;

/** Trimmed and in NFC, with `\n` for each line break and a plain space for each no-break space. */
export function textCell(raw: string): Cell {
  let start = 0;
  let end = raw.length;
  while (start < end && BLANK.test(raw.charAt(start))) start++;
  while (start < end && BLANK.test(raw.charAt(end - 1))) end--;
  const text = raw.slice(start, end);
  if (text.length > MAX_CELL_LENGTH) return { fault: "cellTooLong", value: MAX_CELL_LENGTH.toLocaleString("en") };
  if (text.length >= 200 && PILE_OF_MARKS.test(text)) return { fault: "damagedCell", value: "" };
  return text.replace(/\r\n?/g, "\n").replaceAll("\u00a0", " ").normalize("NFC");
}

/** Excel calls a workbook with a longer cell corrupt, and spills one in a CSV over the following rows. */
export function fitCell(text: string): string {
  if (text.length <= MAX_CELL_LENGTH) return text.toWellFormed();
  const kept = text.slice(0, MAX_CELL_LENGTH - 1).replace(/[\ud800-\udbff]$/, "");
  return `${kept.toWellFormed()}…`;
}

/** A date as YYYY-MM-DD, and a fault as nothing. */
export function textOf(cell: Cell | undefined): string {
  return typeof cell === "string" ? cell : (cell && "date" in cell && cell.date) || "";
}
