import { columnLetters } from "./column-letters";
import type { FoundTable } from "./find-table";
import type { Report } from "./report";
import type { SheetRow } from "./sheet";

/** Returns a check of a row's shape against the header's. It answers whether the row's cells are to be read. */
export function rowChecker(
  { sheet, header, headerRow }: FoundTable<string>,
  report: Report,
): (row: SheetRow) => boolean {
  const named = new Set(header.map(({ index }) => index));
  const width = headerRow.cells.length;
  // Only in text can a stray separator push values under the wrong header.
  const isText = sheet.name === undefined;

  return ({ number: row, cells, hidden, strayQuote }) => {
    if (row < headerRow.number) report.note("title", { row: headerRow.number });
    if (row <= headerRow.number) return false;
    if (header.length > 1 && header.every(({ index, text }) => cells[index] === text)) {
      report.note("repeatedHeader", { row });
      return false;
    }
    if (strayQuote) {
      report.problem("strayQuote", { row });
      return false;
    }
    if (isText && cells.length > width && cells.slice((header.at(-1)?.index ?? 0) + 1).some(Boolean)) {
      report.problem("tooManyCells", { row }, { count: cells.length, expected: width });
      return false;
    }
    if (isText && cells.length !== width) report.note("unevenRows", { row });
    if (hidden) report.note("hiddenRows", { row });
    // Not `findIndex`, which would visit each hole of a sparse row.
    const unnamed = Object.keys(cells).find((index) => !named.has(Number(index)) && cells[Number(index)]);
    if (unnamed) report.note("unnamedColumn", { cell: columnLetters(Number(unnamed)) + row });
    return true;
  };
}
