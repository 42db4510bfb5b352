import type { Archive } from "../containers/archive";
import { type Attributes, parseXml } from "../containers/parse-xml";
import { formulaLink } from "../hyperlink-formula";
import { MAX_SHEET_COLUMNS, MAX_SHEET_ROWS, MAX_SHEETS } from "../limits";
import { pacer } from "../pace";
import { Unreadable } from "../report";
import type { Cell, Hyperlink, MergedCells, Sheet, SheetOptions, SheetRow } from "../sheet";
import { CONTENT, countOf, refuseIfEncrypted, spaceOf } from "./open-document";
import { toCell } from "./to-cell";

type PlacedCell = [column: number, cell: Cell];

/** Equal rows, one after the other. `cells` is the JSON of `PlacedCell[]`, which takes far less memory than they do. */
interface KeptRows {
  first: number;
  count: number;
  hidden: boolean;
  cells: string;
}

async function* unpack(kept: KeptRows[]): AsyncGenerator<SheetRow> {
  const pace = pacer();
  for (const { first, count, hidden, cells: json } of kept) {
    const cells: Cell[] = [];
    for (const [column, cell] of JSON.parse(json) as PlacedCell[]) cells[column] = cell;
    for (let number = first; number < first + count; number++) {
      yield { number, cells, hidden };
      await pace();
    }
  }
}

const newSheet = (): { kept: KeptRows[]; merged: MergedCells[]; links: Hyperlink[]; remarks: string[] } => ({
  kept: [],
  merged: [],
  links: [],
  remarks: [],
});

/** All sheets are in one part, so it is read once and its rows are kept. */
export async function odsSheets(archive: Archive, { keptCharacters, everySpelling }: SheetOptions): Promise<Sheet[]> {
  await refuseIfEncrypted(archive);
  const sheets: Sheet[] = [];
  const hiddenStyles = new Set<string | undefined>();
  let style: string | undefined;
  let sheet = newSheet();
  let row = { first: 1, count: 0, hidden: false };
  let placed: PlacedCell[] = [];
  let column = 0;
  let cell: Attributes = {};
  let paragraphs: string[] = [];
  let paragraph = "";
  let room = keptCharacters;
  const spend = (characters: number): void => {
    room -= characters;
    if (room < 0) throw new Unreadable("tooLarge");
  };
  const addText = (text: string): void => {
    paragraph += text;
    if (paragraph.length > room) throw new Unreadable("tooLarge");
  };

  function addLink(target: string | undefined): void {
    if (!target || everySpelling) return;
    spend(target.length + 16);
    sheet.links.push({ row: row.first, column, target });
  }

  function startSheet(attributes: Attributes): void {
    sheet = newSheet();
    row = { first: 1, count: 0, hidden: false };
    const { kept, merged, links, remarks } = sheet;
    const [name = "", hidden] = [attributes["table:name"], hiddenStyles.has(attributes["table:style-name"])];
    if (sheets.push({ name, hidden, merged, links, remarks, rows: () => unpack(kept) }) > MAX_SHEETS)
      throw new Unreadable("absurdSize");
  }

  function endCell(isCovered: boolean): void {
    const repeats = countOf(cell["table:number-columns-repeated"]);
    const lastRow = row.first + countOf(cell["table:number-rows-spanned"]) - 1;
    // A merge may hide an old value in the cells that it covers.
    const value = isCovered ? "" : toCell(cell, paragraphs, everySpelling);
    if (value) {
      if (column + repeats > MAX_SHEET_COLUMNS || row.first + row.count > MAX_SHEET_ROWS + 1)
        throw new Unreadable("absurdSize");
      spend(repeats * row.count * (4 + (typeof value === "string" ? value.length : 10)));
      for (let index = column; index < column + repeats; index++) placed.push([index, value]);
      addLink(formulaLink(cell["table:formula"] ?? ""));
      if (lastRow > row.first) sheet.merged.push({ column, firstRow: row.first, lastRow });
    }
    column += repeats;
  }

  await parseXml(archive.read(CONTENT, Infinity), {
    open(name, attributes, parent) {
      if (name === "style") style = attributes["style:name"];
      else if (name === "table-properties" && attributes["table:display"] === "false") hiddenStyles.add(style);
      else if (name === "table" && parent === "spreadsheet") startSheet(attributes);
      else if (name === "table-row") {
        const hidden = (attributes["table:visibility"] ?? "visible") !== "visible";
        row = { first: row.first + row.count, count: countOf(attributes["table:number-rows-repeated"]), hidden };
        [placed, column] = [[], 0];
      } else if (name === "table-cell" || name === "covered-table-cell") [cell, paragraphs] = [attributes, []];
      else if (name === "p" || name === "h") paragraph = "";
      else if (name === "a") addLink(attributes["xlink:href"]);
      else addText(spaceOf(name, attributes));
    },
    text: addText,
    close(name, _, parent) {
      if (name === "p" || name === "h") {
        if (parent === "table-cell" || parent === "covered-table-cell") paragraphs.push(paragraph);
        else {
          spend(paragraph.length + 16);
          sheet.remarks.push(paragraph);
        }
      } else if (name === "table-cell" || name === "covered-table-cell") endCell(name !== "table-cell");
      else if (name === "table-row" && placed.length > 0) sheet.kept.push({ ...row, cells: JSON.stringify(placed) });
      // What follows the last sheet holds copies of other files' cells.
      else if (name === "table" && parent === "spreadsheet") sheet = newSheet();
    },
  });
  if (sheets.length === 0) throw new Unreadable("notATable");
  return sheets;
}
