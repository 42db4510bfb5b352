import { codePageNamed } from "@/server/platform/text/code-page-names";
import { textCell } from "../cell-text";
import { MAX_SHEETS } from "../limits";
import { builtInFormat, customFormat, MAX_PATTERNS, type NumberFormat } from "../number-formats";
import { pacer } from "../pace";
import { Unreadable } from "../report";
import type { Cell, Sheet, SheetOptions } from "../sheet";
import { type Book, type Extras, readXlsRows } from "./read-xls-rows";
import { BEGIN, type BiffRecord, recordsOf } from "./records";

const DATE_SYSTEM = 0x22;
const PASSWORD = 0x2f;
const CODE_PAGE = 0x42;
const SHEET = 0x85;
const STYLE = 0xe0;
const SHARED_STRINGS = 0xfc;
const FORMAT = 0x41e;
const EXCEL_97 = 0x600;
const WORKSHEET = 0;

async function readSharedStrings(record: BiffRecord, maxCharacters: number): Promise<Cell[]> {
  const strings: Cell[] = [];
  const pace = pacer();
  let room = maxCharacters;
  record.bytes(4);
  // Some writers count more strings than they write.
  for (let count = record.integer(4); count > 0 && !record.isSpent; count--) {
    const text = record.text(record.integer(2));
    room -= text.length + 16;
    if (room < 0) throw new Unreadable("tooLarge");
    strings.push(textCell(text));
    await pace();
  }
  return strings;
}

/** The workbook's stream among those of a compound file. */
export const workbookStream = (streams: Map<string, () => Buffer>): Buffer | undefined =>
  (streams.get("workbook") ?? streams.get("book"))?.();

/** Excel 5 to 2003. */
export async function xlsSheets(stream: Buffer, options: SheetOptions): Promise<Sheet[]> {
  const book: Book = { strings: [], formats: [], date1904: false, ...options };
  const custom = new Map<number, NumberFormat>();
  const formatIds: number[] = [];
  const listed: { start: number; name: string; hidden: boolean }[] = [];
  const pace = pacer();
  for (const record of recordsOf(stream, book)) {
    const { type } = record;
    if (type === PASSWORD) throw new Unreadable("passwordProtected");
    if (type === BEGIN && record.integer(2) < EXCEL_97) book.codePage = "windows-1252";
    else if (type === CODE_PAGE && book.codePage) book.codePage = codePageNamed(record.integer(2)) ?? book.codePage;
    else if (type === DATE_SYSTEM) book.date1904 = record.integer(2) === 1;
    else if (type === STYLE) formatIds.push(record.bytes(4).readUInt16LE(2));
    else if (type === SHARED_STRINGS) book.strings = await readSharedStrings(record, options.keptCharacters);
    else if (type === FORMAT && custom.size < MAX_PATTERNS)
      custom.set(record.integer(2), customFormat(record.text(record.integer(book.codePage ? 1 : 2))));
    else if (type === SHEET) {
      const [start, hidden, kind] = [record.integer(4), (record.integer(1) & 3) > 0, record.integer(1)];
      if (kind === WORKSHEET) listed.push({ start, hidden, name: record.text(record.integer(1)) });
      if (listed.length > MAX_SHEETS) throw new Unreadable("absurdSize");
    }
    await pace();
  }
  if (listed.length === 0) throw new Unreadable("notATable");
  book.formats = formatIds.map((id) => custom.get(id) ?? builtInFormat(id));

  // No two sheets may share records, or a small file could be read a thousand times over.
  const starts = listed.map(({ start }) => start).sort((a, b) => a - b);
  if (new Set(starts).size < starts.length) throw new Unreadable("damaged");
  return listed.map(({ start, name, hidden }) => {
    const section = stream.subarray(start, starts[starts.indexOf(start) + 1]);
    const extras: Extras = { merged: [], remarks: [] };
    return { name, hidden, ...extras, rows: () => readXlsRows(section, book, extras) };
  });
}
