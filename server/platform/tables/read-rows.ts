import { rowChecker } from "./check-row";
import { columnLetters } from "./column-letters";
import { unguard } from "./csv/text-guard";
import { type Samples, sample } from "./describe-columns";
import { lastIssue } from "./issue-matrix";
import { HEADING, type Layout, labelOf, SHEET_NAME, TITLE } from "./map-columns";
import { pacer } from "./pace";
import type { Report } from "./report";
import { Unreadable } from "./report";
import { headingOf, isDitto, isFooter, isNoDate, isNothing } from "./row-shapes";
import { sharer } from "./share";
import type { Cell, SheetRow } from "./sheet";
import type { ColumnSpec, TableOptions, TableRow } from "./table";

/** What the sheets of one table share. */
export interface Reading<K extends string> {
  columns: Record<K, ColumnSpec>;
  options: TableOptions;
  report: Report;
  /** The characters that may still be kept. */
  room: number;
}

export interface SheetRows<K extends string> {
  rows: TableRow<K>[];
  samples: Samples;
  /** The rows in which each key's cell was a spreadsheet's own date. */
  dateCells: Map<K, Set<number>>;
}

const textsOf = ({ cells }: SheetRow): string[] =>
  cells.filter(Boolean).map((cell) => (typeof cell === "string" ? cell : ""));

/** Merged cells and hyperlinks are known only at a sheet's end. A cell merged down stores its value in the first row alone. */
async function fillIn<K extends string>(
  { sheet, read }: Layout<K>,
  rows: TableRow<K>[],
  firstId: number,
  report: Report,
): Promise<void> {
  if (!sheet.merged?.length && !sheet.links?.length) return;
  const positions = new Map(rows.map(({ row }, position) => [row - firstId, position]));
  const keyAt = new Map([...read].map(([key, { index }]) => [index, key]));
  const pace = pacer();
  for (const { column, firstRow, lastRow } of sheet.merged ?? []) {
    const key = keyAt.get(column);
    const top = positions.get(firstRow) ?? -1;
    const value = key && rows[top]?.cells[key];
    if (!value) continue;
    for (let position = top + 1; ; position++) {
      const below = rows[position];
      if (!below || below.row > firstId + lastRow || below.cells[key]) break;
      below.cells[key] = value;
      report.note("mergedCells", { cell: columnLetters(column) + firstRow });
    }
    await pace();
  }
  for (const { row, column, target } of sheet.links ?? []) {
    const [key, linked] = [keyAt.get(column), rows[positions.get(row) ?? -1]];
    if (key && linked) linked.links = { ...linked.links, [key]: target };
  }
}

/** The chosen columns of every row below a sheet's header. `firstId` is added to the rows' numbers. */
export async function readRows<K extends string>(
  layout: Layout<K>,
  reading: Reading<K>,
  firstId: number,
): Promise<SheetRows<K>> {
  const { columns, options, report } = reading;
  const { read, issues, sheet } = layout;
  const found: SheetRows<K> = { rows: [], samples: new Map(), dateCells: new Map() };
  const blank = Object.fromEntries(Object.keys(columns).map((key) => [key, ""])) as Record<K, string>;
  const identity = (Object.keys(columns) as K[]).find((key) => columns[key].identifies);
  const isReadable = rowChecker(layout, report, firstId);
  const shared = new Map([...read.keys()].map((key) => [key, sharer()]));
  /** Rows of one cell, which may be headings, or may have their other cells merged from above. */
  const lone = new Map<number, string>();

  let previous = blank;

  function readCell(key: K, cell: Cell | undefined, row: number, column: string): string {
    if (!cell) return "";
    if (typeof cell !== "string") {
      if ("fault" in cell) report.problem(cell.fault, { row, column }, { value: cell.value });
      else if (columns[key].label && cell.shown !== undefined && cell.shown !== cell.date)
        report.problem("labelAsDate", { row, column }, { value: cell.shown });
      else if (columns[key].date) found.dateCells.set(key, (found.dateCells.get(key) ?? new Set<number>()).add(row));
      return "date" in cell ? cell.date : "";
    }
    if (sheet.name !== undefined && !sheet.isVerbatim && cell.startsWith("'") && unguard(cell) !== cell) {
      report.note("textGuard", { value: cell, text: unguard(cell) });
      return unguard(cell);
    }
    // What Excel writes for each letter that the code page it saves in does not have.
    if (cell.includes("???")) report.note("lostLetters", { row, value: cell });
    if (isDitto(cell)) {
      const above = previous[key];
      if (above) report.note("dittos", { row });
      else report.problem("dittoAlone", { row, column }, { value: cell });
      return above;
    }
    if (columns[key].date && isNoDate(cell)) report.note("noDateYet", { row, value: cell });
    return (isNothing(cell) && !columns[key].keepsDash) || (columns[key].date && isNoDate(cell)) ? "" : cell;
  }

  for await (const source of sheet.rows()) {
    if (!isReadable(source)) continue;
    const row = firstId + source.number;
    const texts = textsOf(source);
    const own = identity && source.cells[read.get(identity)?.index ?? -1];
    if (identity && isFooter(texts, typeof own === "string" ? own : "")) {
      report.note("footers", { row, value: texts.join(" ") });
      continue;
    }
    const cells = { ...blank };
    for (const [key, header] of read) {
      const text = readCell(key, source.cells[header.index], row, labelOf(header));
      cells[key] = shared.get(key)?.(text) ?? text;
      reading.room -= text.length;
    }
    const issue = issues && lastIssue(issues, source);
    if (issue)
      Object.assign(cells, { [issues.key]: issue.label, [issues.dateKey]: cells[issues.dateKey] || issue.date });
    if (reading.room < 0) throw new Unreadable("tooLarge");
    const heading = identity && read.size > texts.length ? headingOf(texts) : undefined;
    if (heading === undefined) {
      source.cells.forEach((cell, index) => void sample(found.samples, index, cell, options));
      previous = cells;
    } else lone.set(row, heading);
    found.rows.push({ row, cells });
  }

  await fillIn(layout, found.rows, firstId, report);
  const faulty = new Set(report.problems.map(({ row }) => row));
  const title =
    layout.above
      .flatMap(textsOf)
      .filter((text) => !layout.header.some((cell) => text === cell.text || text === cell.group))
      .find((text) => options.isAlarming?.(text)) ?? "";
  let heading = "";
  found.rows = found.rows.filter(({ row, cells }) => {
    const filled = (Object.keys(cells) as K[]).filter((key) => cells[key]);
    // A lone file or date is a row that lacks its number, and a lone running number is an unused line of a form.
    const isHeading =
      filled.length <= 2 && /\p{L}/u.test(lone.get(row) ?? "") && filled.every((key) => columns[key].required);
    if (isHeading) {
      heading = lone.get(row) ?? "";
      report.note("headings", { row, value: heading });
    } else if (filled.length === 0 && !faulty.has(row)) report.note("rowsWithoutValues", { row });
    if (isHeading || (filled.length === 0 && !faulty.has(row))) return false;
    for (const [{ index }, value] of [
      [HEADING, heading],
      [SHEET_NAME, sheet.name ?? ""],
      [TITLE, title],
    ] as const) {
      sample(found.samples, index, value, options);
      for (const [key, header] of read) if (header.index === index) cells[key] = value;
    }
    return true;
  });
  return found;
}
