import { textCell } from "../cell-text";
import { MAX_SHEET_COLUMNS, MAX_SHEET_ROWS } from "../limits";
import { type Report, Unreadable } from "../report";
import type { Sheet, SheetRow } from "../sheet";
import { type CsvRecord, records } from "./records";
import { unguard } from "./text-guard";

const SEPARATORS = [",", ";", "\t", "|"];
// Excel obeys this line and does not show it, so it has no row number.
const SEPARATOR_LINE = /^"?sep=([\t -~])"?[,;\t]*(?:\r\n?|\n)/i;
// Around a table that was copied out of a chat or a wiki.
const CODE_FENCE = /^```\w*$/;
const DOS_END_OF_FILE = 0x1a;

/** One reading of UTF-8 text for each separator. The one under which the headers appear is the right one. */
export function csvSheets(text: Buffer, maxRows: number, report: Report): Sheet[] {
  const [line = "", declared] = SEPARATOR_LINE.exec(text.toString("latin1", 0, 256)) ?? [];
  const body = text.subarray(line.length, text.at(-1) === DOS_END_OF_FILE ? -1 : undefined);
  return (declared ? [declared] : SEPARATORS).map((separator) => ({
    async *rows() {
      for await (const record of records(body, separator)) {
        if (record.number > maxRows + MAX_SHEET_ROWS) throw new Unreadable("tooManyRows", { limit: maxRows });
        if (record.fields.length > MAX_SHEET_COLUMNS) throw new Unreadable("absurdSize", {}, record.number);
        if (record.fields.length === 1 && CODE_FENCE.test(record.raw.trim())) continue;
        const row = toRow(record, separator, report);
        if (row.cells.some(Boolean)) yield row;
      }
    },
  }));
}

function toRow({ number, fields, raw }: CsvRecord, separator: string, report: Report): SheetRow {
  const row: SheetRow = { number, cells: [] };
  for (let field of fields) {
    // The parser leaves the quotes on a field whose closing quote is followed by something other than a separator.
    if (field.startsWith('"') && !raw.includes(`"${field.replaceAll('"', '""')}"`)) {
      const trimmed = field.trimEnd();
      if (trimmed !== field && trimmed.endsWith('"')) field = trimmed.slice(1, -1);
      else if (field.includes(separator) || /[\r\n]/.test(field)) row.strayQuote = true;
    }
    const text = unguard(field);
    if (text !== field) report.note("textGuard", { value: field, text });
    row.cells.push(textCell(text));
  }
  return row;
}
