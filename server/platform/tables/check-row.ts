import { columnLetters } from "./column-letters";
import type { Layout } from "./map-columns";
import type { Report } from "./report";
import type { SheetRow } from "./sheet";

/** Returns a check of a row's shape against the header's. It answers whether the row's cells are to be read. */
export function rowChecker(
  { sheet, header: all, headerRow, above, issues }: Layout<string>,
  report: Report,
  firstId: number,
): (row: SheetRow) => boolean {
  const header = all.filter(({ index }) => index >= 0);
  const named = new Set([...header, ...(issues?.list ?? [])].map(({ index }) => index));
  const width = Math.max(headerRow.cells.length, ...[...named].map((index) => index + 1));
  const isRepeat = (cells: SheetRow["cells"], of: SheetRow | undefined): boolean =>
    of !== undefined &&
    of.cells.filter(Boolean).length > 1 &&
    of.cells.every((cell, index) => !cell || cells[index] === cell);
  // Only in text can a stray separator push values under the wrong header.
  const isText = sheet.name === undefined;

  return ({ number, cells, hidden, strayQuote }) => {
    const row = firstId + number;
    if (number < headerRow.number) report.note("title", { row: firstId + headerRow.number });
    if (number <= headerRow.number) return false;
    if (isRepeat(cells, headerRow) || isRepeat(cells, above.at(-1))) {
      report.note("repeatedHeader", { row });
      return false;
    }
    if (strayQuote) {
      report.problem("strayQuote", { row });
      return false;
    }
    if (isText && cells.length > width && cells.slice(Math.max(...named) + 1).some(Boolean)) {
      report.problem("tooManyCells", { row }, { count: cells.length, expected: width });
      return false;
    }
    if (isText && cells.length !== width) report.note("unevenRows", { row });
    if (hidden) report.note("hiddenRows", { row });
    // Not `findIndex`, which would visit each hole of a sparse row.
    const unnamed = Object.keys(cells).find((index) => !named.has(Number(index)) && cells[Number(index)]);
    if (unnamed) report.note("unnamedColumn", { cell: columnLetters(Number(unnamed)) + number });
    return true;
  };
}
