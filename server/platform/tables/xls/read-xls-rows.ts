import { textCell } from "../cell-text";
import { MAX_SHEET_ROWS } from "../limits";
import { formattedText, type NumberRules, numberCell } from "../number-formats";
import { pacer } from "../pace";
import { Unreadable } from "../report";
import type { Cell, MergedCells, SheetOptions, SheetRow } from "../sheet";
import { type BiffRecord, recordsOf } from "./records";

export interface Book extends NumberRules, SheetOptions {
  strings: Cell[];
  codePage?: string;
}

export interface Extras {
  merged: MergedCells[];
  remarks: string[];
}

const FORMULA = 0x06;
const SHORT_NUMBERS = 0xbd;
const RICH_TEXT = 0xd6;
const MERGED = 0xe5;
const SHARED_TEXT = 0xfd;
const TEXT_BOX = 0x1b6;
const NUMBER = 0x203;
const TEXT = 0x204;
const TRUTH_OR_ERROR = 0x205;
const FORMULA_TEXT = 0x207;
const ROW = 0x208;
const SHORT_NUMBER = 0x27e;
const ONE_CELL = new Set([FORMULA, RICH_TEXT, SHARED_TEXT, NUMBER, TEXT, TRUTH_OR_ERROR, SHORT_NUMBER]);

const COLUMNS = 256;
const HIDDEN_ROW = 0x20;
const DAMAGED: Cell = { fault: "damagedCell", value: "" };
const ERRORS: Record<number, string> = {
  0: "#NULL!",
  7: "#DIV/0!",
  15: "#VALUE!",
  23: "#REF!",
  29: "#NAME?",
  36: "#NUM!",
};

const truthOrError = (value: number, isError: boolean): Cell =>
  isError ? { fault: "errorCell", value: ERRORS[value] ?? "#N/A" } : value ? "TRUE" : "FALSE";

/** Thirty bits of an integer or of a double, and perhaps in hundredths. */
function shortNumber(record: BiffRecord): number {
  const bits = record.integer(4) | 0;
  const double = Buffer.alloc(8);
  double.writeInt32LE(bits & ~3, 4);
  return (bits & 2 ? bits >> 2 : double.readDoubleLE()) / (bits & 1 ? 100 : 1);
}

/** From the cell's style onwards. */
function readCell(record: BiffRecord, book: Book): Cell {
  const { type } = record;
  const style = record.integer(2);
  const number = (value: number): Cell => (Number.isFinite(value) ? numberCell(value, style, book) : DAMAGED);
  if (type === SHARED_TEXT) return formattedText(book.strings[record.integer(4)] ?? DAMAGED, style, book);
  if (type === TEXT || type === RICH_TEXT) return textCell(record.text(record.integer(2)));
  if (type === SHORT_NUMBER || type === SHORT_NUMBERS) return number(shortNumber(record));
  if (type === TRUTH_OR_ERROR) return truthOrError(record.integer(1), record.integer(1) === 1);
  const result = record.bytes(8);
  if (type === NUMBER || result.readUInt16LE(6) !== 0xffff) return number(result.readDoubleLE());
  // A formula's text follows in a record of its own.
  if (result[0] === 0) return { fault: "noFormulaResult", value: "" };
  return result[0] === 3 ? "" : truthOrError(result.readUInt8(2), result[0] === 2);
}

/** A sheet is read whole before its first row is given, since writers put cells in any order. */
export async function* readXlsRows(section: Buffer, book: Book, { merged, remarks }: Extras): AsyncGenerator<SheetRow> {
  const rows = new Map<number, (Cell | undefined)[]>();
  const hidden = new Set<number>();
  let [row, column, room] = [0, 0, book.keptCharacters];
  const put = (cell: Cell): void => {
    if (column >= COLUMNS) throw new Unreadable("absurdSize", {}, row + 1);
    const cells = rows.get(row) ?? [];
    // Even the empty cells before it take memory.
    room -= 16 + 4 * Math.max(column - cells.length, 0);
    if (room < 0) throw new Unreadable("tooLarge");
    if (cell || cells[column]) cells[column] = cell || undefined;
    rows.set(row, cells);
  };
  merged.length = 0;
  remarks.length = 0;

  const pace = pacer();
  for (const record of recordsOf(section, book)) {
    const { type } = record;
    if (ONE_CELL.has(type)) {
      [row, column] = [record.integer(2), record.integer(2)];
      put(readCell(record, book));
    } else if (type === SHORT_NUMBERS) {
      for (row = record.integer(2), column = record.integer(2); record.left >= 6; column++) put(readCell(record, book));
    } else if (type === FORMULA_TEXT) {
      put(textCell(record.text(record.integer(2))));
    } else if (type === ROW && record.left >= 14) {
      const fields = record.bytes(14);
      if (fields.readUInt16LE(12) & HIDDEN_ROW) hidden.add(fields.readUInt16LE(0));
    } else if (type === MERGED) {
      for (record.bytes(2); record.left >= 8; record.bytes(2)) {
        const range = { firstRow: record.integer(2) + 1, lastRow: record.integer(2) + 1, column: record.integer(2) };
        if (range.firstRow < range.lastRow && merged.push(range) > MAX_SHEET_ROWS) throw new Unreadable("tooLarge");
      }
    } else if (type === TEXT_BOX && record.left >= 12) {
      const length = record.bytes(record.left).readUInt16LE(10);
      if (length > 0 && !record.isSpent) remarks.push(record.text(length));
    }
    await pace();
  }
  for (const [index, cells] of [...rows].sort(([a], [b]) => a - b)) {
    if (cells.some(Boolean)) yield { number: index + 1, cells, hidden: hidden.has(index) };
    await pace();
  }
}
