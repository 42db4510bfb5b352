import { columnIndex } from "../column-letters";
import { type Attributes, isTrue, parseInSteps } from "../containers/parse-xml";
import { formulaLink } from "../hyperlink-formula";
import { MAX_SHEET_COLUMNS, MAX_SHEET_ROWS } from "../limits";
import { formattedText, type NumberRules, numberCell } from "../number-formats";
import { Unreadable } from "../report";
import type { Cell, Hyperlink, MergedCells, SheetRow } from "../sheet";
import { addRun, storedText } from "./shared-strings";

/** What the worksheets of a workbook have in common. */
export interface Workbook extends NumberRules {
  strings: Cell[];
}

export interface Extras {
  merged: MergedCells[];
  links: Hyperlink[];
  /** Of a hyperlink, by the id of its relationship. */
  targetOf(id: string): string | undefined;
}

interface StoredCell {
  attributes: Attributes;
  value?: string;
  inline?: string;
  hasFormula?: boolean;
}

/** Ignores the size that the worksheet declares, which is often wrong. Fills the extras as it reaches the end. */
export async function* readWorksheet(
  part: AsyncIterable<Buffer>,
  workbook: Workbook,
  { merged, links, targetOf }: Extras,
): AsyncGenerator<SheetRow> {
  merged.length = 0;
  links.length = 0;
  const finished: SheetRow[] = [];
  let row: SheetRow = { number: 0, cells: [] };
  let column = -1;
  let stored: StoredCell = { attributes: {} };

  function addLink(link: Hyperlink): void {
    if (links.push(link) > MAX_SHEET_ROWS) throw new Unreadable("tooLarge");
  }

  const steps = parseInSteps(part, {
    open(name, attributes) {
      if (name === "c") {
        column = attributes.r ? columnIndex(attributes.r) : column + 1;
        if (column < 0 || column >= MAX_SHEET_COLUMNS) throw new Unreadable("absurdSize", {}, row.number);
        stored = { attributes };
      } else if (name === "row") {
        const number = attributes.r ? Number(attributes.r) : row.number + 1;
        if (number > MAX_SHEET_ROWS) throw new Unreadable("absurdSize");
        if (!Number.isInteger(number) || number <= row.number) throw new Unreadable("damaged");
        row = { number, cells: [], hidden: isTrue(attributes.hidden) };
        column = -1;
      } else if (name === "hyperlink") {
        const target = targetOf(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
        const [, letters = "", number] = /^([A-Z]+)(\d+)/.exec(attributes.ref ?? "") ?? [];
        if (target) addLink({ row: Number(number), column: columnIndex(letters), target });
      } else if (name === "mergeCell") {
        const [, letters = "", first, last] = /^([A-Z]+)(\d+):[A-Z]+(\d+)$/.exec(attributes.ref ?? "") ?? [];
        if (first === last) return;
        const count = merged.push({ column: columnIndex(letters), firstRow: Number(first), lastRow: Number(last) });
        if (count > MAX_SHEET_ROWS) throw new Unreadable("tooLarge");
      }
    },
    close(name, text, _, path) {
      if (name === "v") stored.value = text;
      else if (name === "t") stored.inline = addRun(stored.inline ?? "", text, path);
      else if (name === "f") {
        stored.hasFormula = true;
        const target = formulaLink(text);
        if (target) addLink({ row: row.number, column, target });
      } else if (name === "row" && row.cells.length > 0) finished.push(row);
      else if (name === "c") {
        const cell = toCell(stored, workbook);
        if (cell) row.cells[column] = cell;
      }
    },
  });
  for await (const _ of steps) yield* finished.splice(0);
}

function toCell(stored: StoredCell, workbook: Workbook): Cell {
  const {
    attributes: { t: type, s: style },
    hasFormula,
  } = stored;
  // Some writers give both, and the type says which counts.
  const value = type === "inlineStr" ? stored.inline || stored.value : stored.value || (stored.inline ?? stored.value);
  if (!value) {
    // A text formula may well result in nothing. Any other without a value has never been calculated.
    return hasFormula && (type !== "str" || value === undefined) ? { fault: "noFormulaResult", value: "" } : "";
  }
  switch (type) {
    case "s":
      return formattedText(
        workbook.strings[Number(value)] ?? { fault: "damagedCell", value: "" },
        Number(style),
        workbook,
      );
    case "str":
    case "inlineStr":
      return formattedText(storedText(value), Number(style), workbook);
    case "b":
      return isTrue(value) ? "TRUE" : "FALSE";
    case "e":
      return { fault: "errorCell", value: value.slice(0, 12) };
    case "d":
      return /^\d{4}-\d\d-\d\d/.test(value) ? { date: value.slice(0, 10) } : storedText(value);
    default:
      if (!Number.isFinite(Number(value))) return storedText(value);
      return numberCell(Number(value), Number(style ?? 0), workbook);
  }
}
