import { ROWS_PER_SHEET } from "@/domain/imports/problem";
import { noteSwappedDates, readDates } from "./dates/read-dates";
import { describeColumns, type Samples, sample } from "./describe-columns";
import { findTables } from "./find-table";
import { maxKeptCharacters } from "./limits";
import { type Layout, labelOf, mapColumns } from "./map-columns";
import { choiceFor, foldHeader } from "./match-headers";
import { openSheets } from "./open-sheets";
import { type Reading, readRows } from "./read-rows";
import { Report, Unreadable } from "./report";
import type { ColumnSpec, MappedColumn, Table, TableOptions, TableRow } from "./table";

const THAI = /[ก-๛]/;
/** The least that a row takes in any file. A smaller file cannot have too many. */
const ROW_BYTES = 2;

/** Before any row is kept. */
async function refuseTooManyRows(layouts: Layout<string>[], { maxRows }: TableOptions): Promise<void> {
  let count = 0;
  for (const { sheet, headerRow } of layouts)
    for await (const { number } of sheet.rows())
      if (number > headerRow.number && ++count > maxRows) throw new Unreadable("tooManyRows", { limit: maxRows });
}

function refuseUnusedChoices(layouts: Layout<string>[], options: TableOptions, report: Report): void {
  const used = layouts.flatMap(({ header }) => {
    const isHeader = (name: string): boolean => header.some(({ text }) => foldHeader(text) === foldHeader(name));
    return header.map((cell) => foldHeader(choiceFor(options, cell, isHeader)?.column ?? ""));
  });
  const names = [
    ...new Set(layouts.flatMap(({ header }) => header.filter(({ index }) => index >= 0).map(labelOf))),
  ].join(", ");
  for (const { key, column } of options.columns ?? [])
    if (key && !used.includes(foldHeader(column))) report.problem("noSuchColumn", {}, { name: column, names });
}

async function readSheet<K extends string>(
  layout: Layout<K>,
  reading: Reading<K>,
  firstId: number,
): Promise<{ rows: TableRow<K>[]; samples: Samples }> {
  const { columns, options, report } = reading;
  const { rows, samples, dateCells } = await readRows(layout, reading, firstId);
  const isThai =
    layout.header.some(({ text }) => THAI.test(text)) ||
    rows.some(({ cells }) => Object.values<string>(cells).some((cell) => THAI.test(cell)));
  for (const key of (Object.keys(columns) as K[]).filter((each) => columns[each].date)) {
    const header = layout.read.get(key);
    if (!header && layout.issues?.dateKey !== key) continue;
    const column = { key, header: header ? labelOf(header) : (columns[key].headers[0] ?? key), rows };
    noteSwappedDates(column, dateCells.get(key), report);
    await readDates(column, { order: options.dateOrder, isThai }, report);
  }
  return { rows, samples };
}

/** For a sheet whose rows are not read. */
function firstSamples({ below }: Layout<string>, options: TableOptions): Samples {
  const samples: Samples = new Map();
  for (const { cells } of below) cells.forEach((cell, index) => void sample(samples, index, cell, options));
  return samples;
}

/** A bad file gives problems and never throws; one that cannot be read to its end gives no rows. */
export async function readTable<K extends string>(
  bytes: Buffer,
  columns: Record<K, ColumnSpec>,
  options: TableOptions,
): Promise<Table<K>> {
  const report = new Report(options.locale);
  const table: Table<K> = { rows: [], headers: {}, sheets: [], preamble: [], problems: report.problems, notes: [] };
  try {
    const { all, chosen } = await findTables(await openSheets(bytes, options, report), columns, options, report);
    report.sheets = chosen.map(({ sheet }) => sheet.name ?? "");
    const layouts = chosen.map((found, at) =>
      mapColumns(found, columns, options, report, at * ROWS_PER_SHEET + found.headerRow.number),
    );
    refuseUnusedChoices(layouts, options, report);
    // Under a faulty header every row would only repeat the fault.
    const isSound = report.problems.length === 0;
    if (isSound && bytes.length > options.maxRows * ROW_BYTES) await refuseTooManyRows(layouts, options);
    const reading = { columns, options, report, room: maxKeptCharacters(options.maxRows) };
    const described = new Map<unknown, MappedColumn<K>[]>();
    let rows: TableRow<K>[] = [];
    for (const [at, layout] of layouts.entries()) {
      const read = isSound
        ? await readSheet(layout, reading, at * ROWS_PER_SHEET)
        : { rows: [], samples: firstSamples(layout, options) };
      rows = rows.concat(read.rows);
      if (rows.length > options.maxRows) throw new Unreadable("tooManyRows", { limit: options.maxRows });
      described.set(
        layout.sheet,
        describeColumns(
          layout,
          read.samples,
          at * ROWS_PER_SHEET,
          all.filter(({ holdsTable }) => holdsTable).length > 1,
        ),
      );
      for (const [key, cell] of layout.read) table.headers[key] ??= labelOf(cell);
      table.preamble.push(
        ...layout.above.map(({ cells }) => cells.filter((cell) => typeof cell === "string").join(" ")),
      );
    }
    table.sheets = all.map(({ sheet, holdsTable }) => ({
      name: sheet.name,
      read: described.has(sheet),
      holdsTable,
      columns: described.get(sheet) ?? [],
    }));
    table.rows = rows;
    const ignored = layouts.flatMap(({ header, issues }) =>
      header.filter((cell) => !cell.key && cell.index >= 0 && !issues?.cells.has(cell)).map(labelOf),
    );
    if (ignored.length > 0) report.note("ignoredColumns", { names: [...new Set(ignored)].join(", ") });
    if (isSound && layouts.every(({ below }) => below.length === 0)) report.note("noRows");
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    report.problem(error.key, { row: error.row }, error.values);
  }
  report.problems.sort((a, b) => (a.row ?? 0) - (b.row ?? 0));
  return { ...table, notes: report.notes };
}
