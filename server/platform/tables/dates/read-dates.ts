import { pacer } from "../pace";
import type { ProblemKey, Report } from "../report";
import { sharer } from "../share";
import { calendarDay, commonYear, isBuddhist } from "./calendar";
import { type Convention, type DateColumn, findConvention } from "./convention";
import { parseDate, type WrittenDate } from "./parse-date";

/** Rewrites a column as YYYY-MM-DD, and empties each cell that has a problem. */
export async function readDates<K extends string>(
  column: DateColumn<K>,
  given: Convention,
  report: Report,
): Promise<void> {
  const convention = await findConvention(column, given, report);
  const [pace, share] = [pacer(), sharer()];
  for (const { row, cells } of column.rows) {
    const value = cells[column.key];
    if (!value) continue;
    const written = parseDate(value);
    const { date = "", problem } = resolve(written, convention);
    cells[column.key] = share(date);
    if (problem) report.problem(problem, { row, column: column.header }, { value });
    else if (written) {
      const example = { value, date, row };
      if (isBuddhist(written)) report.note("buddhistYears", example);
      if (written.year.length === 2) report.note("shortYears", example);
      if (written.fromSerial) report.note("serialDates", example);
      // Where Excel is not set to the Buddhist era, it stores a typed 1/4/67 as 1967.
      if (convention.isThai && /^19[4-7]/.test(written.year)) report.note("lastCentury", example);
    }
    await pace();
  }
}

/** Set to month first, Excel takes a typed 04/03 for 3 April, and leaves 25/03 as text. `dateCells` are the rows that it took. */
export function noteSwappedDates<K extends string>(
  { key, header, rows }: DateColumn<K>,
  dateCells: Set<number> | undefined,
  report: Report,
): void {
  if (!dateCells) return;
  const taken = rows.filter(({ row }) => dateCells.has(row));
  if (taken.some(({ cells }) => Number(cells[key].slice(8)) > 12)) return;
  const left = rows
    .filter(({ row, cells }) => cells[key] && !dateCells.has(row))
    .map(({ cells }) => parseDate(cells[key]))
    .filter((date) => date?.eitherOrder);
  const doubtful = taken.find(({ cells }) => cells[key].slice(5, 7) !== cells[key].slice(8));
  if (doubtful && left.length > 0 && left.every((date) => Number(date?.day) > 12))
    report.note("swappedDates", { column: header, row: doubtful.row, date: doubtful.cells[key] }, header);
}

function resolve(
  written: WrittenDate | undefined,
  { order, isThai }: Convention,
): { date?: string; problem?: ProblemKey } {
  if (!written) return { problem: "notADate" };
  const year = commonYear(written, isThai);
  if (year === undefined) return { problem: "shortYear" };

  const dayFirst = calendarDay(year, written.month, written.day);
  const monthFirst = written.eitherOrder ? calendarDay(year, written.day, written.month) : dayFirst;
  if (!dayFirst && !monthFirst) return { problem: "noSuchDay" };
  if (!order) {
    return dayFirst && monthFirst && dayFirst !== monthFirst
      ? { problem: "dateOrder" }
      : { date: dayFirst ?? monthFirst };
  }
  const date = order === "day-first" ? dayFirst : monthFirst;
  return date ? { date } : { problem: "againstDateOrder" };
}
