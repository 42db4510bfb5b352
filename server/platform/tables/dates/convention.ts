import { pacer } from "../pace";
import type { Report } from "../report";
import type { TableOptions } from "../table";
import { isBuddhist } from "./calendar";
import { parseDate } from "./parse-date";

export interface DateColumn<K extends string> {
  key: K;
  header: string;
  rows: readonly { row: number; cells: Record<K, string> }[];
}

export interface Convention {
  order: TableOptions["dateOrder"];
  isThai: boolean;
}

/** How a column writes its dates. The caller's choice comes first, then the column's own rows, then the file's language. */
export async function findConvention<K extends string>(
  { key, header: column, rows }: DateColumn<K>,
  given: Convention,
  report: Report,
): Promise<Convention> {
  const pace = pacer();
  let { isThai } = given;
  let dayFirst: { row: number; value: string } | undefined;
  let monthFirst: typeof dayFirst;
  let orderMatters = false;
  for (const { row, cells } of rows) {
    await pace();
    const value = cells[key];
    const date = parseDate(value);
    if (date && isBuddhist(date)) isThai = true;
    if (!date?.eitherOrder || date.day === date.month) continue;
    const [low, high] = [Math.min(date.day, date.month), Math.max(date.day, date.month)];
    if (low < 1 || low > 12 || high > 31) continue;
    if (high <= 12) orderMatters = true;
    else if (high === date.day) dayFirst ??= { row, value };
    else monthFirst ??= { row, value };
  }

  if (given.order || !orderMatters) return { order: given.order, isThai };
  // Rows that contradict each other settle nothing, whatever the language.
  if (dayFirst && monthFirst) return { order: undefined, isThai };
  if (monthFirst) report.note("monthFirst", { column, ...monthFirst }, column);
  else if (dayFirst) report.note("dayFirst", { column, ...dayFirst }, column);
  else if (isThai) report.note("dayFirstThai", { column }, column);
  else return { order: undefined, isThai };
  return { order: monthFirst ? "month-first" : "day-first", isThai };
}
