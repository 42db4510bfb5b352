import { rowChecker } from "./check-row";
import { readDates } from "./dates/read-dates";
import { fillMerged } from "./fill-merged";
import type { FoundTable } from "./find-table";
import { maxKeptCharacters } from "./limits";
import type { HeaderCell } from "./match-headers";
import { type Report, Unreadable } from "./report";
import type { ColumnSpec, Table, TableOptions } from "./table";

const THAI = /[ก-๛]/;

/** The chosen columns of every row below the header. */
export async function readRows<K extends string>(
  table: FoundTable<K>,
  chosen: Map<K, HeaderCell<K>>,
  columns: Record<K, ColumnSpec>,
  { maxRows, dateOrder }: TableOptions,
  report: Report,
): Promise<Table<K>["rows"]> {
  const rows: Table<K>["rows"] = [];
  const blank = Object.fromEntries(Object.keys(columns).map((key) => [key, ""])) as Record<K, string>;
  const isReadable = rowChecker(table, report);
  let isThai = table.header.some(({ text }) => THAI.test(text));
  let count = 0;
  let room = maxKeptCharacters(maxRows);

  for await (const source of table.sheet.rows()) {
    const row = source.number;
    if (row > table.headerRow.number && ++count > maxRows) throw new Unreadable("tooManyRows", { limit: maxRows });
    if (!isReadable(source)) continue;
    const cells = { ...blank };
    let isBlank = true;
    for (const [key, { index, text: column }] of chosen) {
      const cell = source.cells[index];
      if (!cell) continue;
      isBlank = false;
      if (typeof cell === "string") cells[key] = cell;
      else if ("date" in cell) cells[key] = cell.date;
      else report.problem(cell.fault, { row, column }, { value: cell.value });
      // What Excel writes for each letter that the code page it saves in does not have.
      if (cells[key].includes("???")) report.note("lostLetters", { row, value: cells[key] });
      room -= cells[key].length;
      isThai ||= THAI.test(cells[key]);
    }
    if (room < 0) throw new Unreadable("tooLarge");
    // Forms come with their running numbers filled in far below the last entry.
    if (isBlank) report.note("rowsWithoutValues", { row });
    else rows.push({ row, cells });
  }

  if (count === 0) report.note("noRows");

  await fillMerged(
    rows,
    table.sheet.merged ?? [],
    new Map([...chosen].map(([key, { index }]) => [index, key])),
    report,
  );
  for (const [key, { text: header }] of chosen) {
    if (columns[key].date) await readDates({ key, header, rows }, { order: dateOrder, isThai }, report);
  }
  return rows;
}
