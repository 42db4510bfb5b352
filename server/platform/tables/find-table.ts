import { choiceFor, foldHeader, type HeaderCell, type HeaderMatcher, headerMatcher, RANKS } from "./match-headers";
import { pacer } from "./pace";
import { type Report, Unreadable } from "./report";
import type { Sheet, SheetRow } from "./sheet";
import type { ColumnSpec, TableOptions } from "./table";

const ROWS_TO_SEARCH = 50;

/** The row, or the two, near the top of a sheet that name the most of the wanted columns. */
export interface FoundTable<K extends string> {
  sheet: Sheet;
  /** The lower one of two. */
  headerRow: SheetRow;
  header: HeaderCell<K>[];
  above: SheetRow[];
  /** The first rows. */
  below: SheetRow[];
  /** How many of the wanted columns it names, and how many of those that are required. */
  matches: number;
  required: number;
}

const byMerit = (a: FoundTable<string>, b: FoundTable<string>): number =>
  b.required - a.required || b.matches - a.matches || (a.matches === 0 ? b.header.length - a.header.length : 0);

async function searchSheet<K extends string>(
  sheet: Sheet,
  match: HeaderMatcher<K>,
  columns: Record<K, ColumnSpec>,
  options: TableOptions,
): Promise<{ table?: FoundTable<K>; failure?: Unreadable }> {
  const top: SheetRow[] = [];
  let failure: Unreadable | undefined;
  try {
    for await (const row of sheet.rows()) if (top.push(row) > ROWS_TO_SEARCH) break;
  } catch (error) {
    // Text may well fail under the wrong separator. Under the right one it fails again when the rows are read.
    if (!(error instanceof Unreadable) || sheet.name !== undefined) throw error;
    failure = error;
  }

  function candidate(at: number, height: 1 | 2): FoundTable<K> {
    const header = match(top[at] as SheetRow, height === 2 ? top[at - 1] : undefined).map((cell) => {
      // A letter is a column of every row, so it cannot tell which row is the header.
      const key = choiceFor(options, { ...cell, index: -1 }, () => true)?.key as K | undefined;
      return key ? { ...cell, key, rank: RANKS.chosen } : cell;
    });
    const found = [...new Set(header.flatMap(({ key }) => key ?? []))];
    const required = found.filter((key) => columns[key].required).length;
    const [above, below] = [top.slice(0, at), top.slice(at + 1)];
    return { sheet, headerRow: top[at] as SheetRow, header, above, below, matches: found.length, required };
  }

  /** A value such as "Confidential" spells a header too, but its row has a number under the Number above it. */
  function isFirstRow({ header }: FoundTable<K>, upper: FoundTable<K> | undefined): boolean {
    const required = upper?.header.filter(({ key }) => key && columns[key].required) ?? [];
    const filled = required.filter(({ index }) => header.some((cell) => cell.index === index && !cell.key));
    return filled.some(({ key }) => key && columns[key].identifies) || 2 * filled.length > required.length;
  }

  const pace = pacer();
  let best: FoundTable<K> | undefined;
  let upper: FoundTable<K> | undefined;
  for (const [at, { number }] of top.slice(0, ROWS_TO_SEARCH).entries()) {
    const single = candidate(at, 1);
    const isPair = single.matches > 0 && top[at - 1]?.number === number - 1 && !isFirstRow(single, upper);
    const pair = isPair ? candidate(at, 2) : undefined;
    upper = single;
    const repeatsBest =
      best?.headerRow === top[at - 1] && single.matches > 1 && 2 * single.matches >= single.header.length;
    const overlaps = pair && Object.keys(top[at - 1]?.cells ?? {}).length > 1;
    // The same header again in another language is a part of it. So is a row of groups over it.
    if (
      pair &&
      best &&
      (byMerit(pair, best) < 0 || (repeatsBest && byMerit(pair, best) === 0)) &&
      (overlaps || byMerit(pair, single) < 0)
    )
      best = pair;
    if (!best || byMerit(single, best) < 0) best = single;
    await pace();
  }
  const [next] = best?.below ?? [];
  // Such as 0, 1 and 2 under Revision: a row that fills only the columns of a group is the header's lower half.
  if (best && next?.number === best.headerRow.number + 1 && !best.header.some(({ group }) => group)) {
    const { header } = best;
    const isNamed = (index: number): boolean => header.some((cell) => cell.index === index);
    const filled = next.cells.flatMap((cell, index) => (cell ? index : []));
    if (
      filled.length > 1 &&
      filled.some(isNamed) &&
      filled.every((index) => !isNamed(index) || (filled.includes(index + 1) && !isNamed(index + 1))) &&
      !header.some(({ index, key }) => key && columns[key].required && filled.includes(index))
    )
      best = candidate(top.indexOf(next), 2);
  }
  return { table: best, failure };
}

const namesOf = (sheets: readonly Sheet[]): string => sheets.map(({ name }) => name).join(", ");

export interface FoundTables<K extends string> {
  /** For each sheet of a workbook, and once for a text. */
  all: { sheet: Sheet; holdsTable: boolean }[];
  chosen: FoundTable<K>[];
}

/** Chooses the sheets to read. A doubt between them is reported, and the first is then shown in their place. */
export async function findTables<K extends string>(
  sheets: Sheet[],
  columns: Record<K, ColumnSpec>,
  options: TableOptions,
  report: Report,
): Promise<FoundTables<K>> {
  const match = headerMatcher(columns);
  const isText = sheets[0]?.name === undefined;
  const asked = isText || options.sheets === "all" ? [] : (options.sheets ?? []);
  const named = asked.map((name) => {
    const sheet =
      sheets.find((each) => each.name === name) ??
      sheets.find((each) => foldHeader(each.name ?? "") === foldHeader(name));
    if (!sheet) throw new Unreadable("noSuchSheet", { name, names: namesOf(sheets) });
    return sheet;
  });
  const tables: FoundTable<K>[] = [];
  let firstFailure: Unreadable | undefined;
  for (const sheet of sheets.filter((each) => !each.hidden || named.includes(each))) {
    const { table, failure } = await searchSheet(sheet, match, columns, options);
    if (table) tables.push(table);
    firstFailure ??= failure;
  }
  const [best] = tables.toSorted(
    (a, b) => b.required - a.required || Math.sign(b.below.length) - Math.sign(a.below.length) || byMerit(a, b),
  );
  if (!best || (best.matches === 0 && firstFailure)) throw firstFailure ?? new Unreadable("empty");
  if (isText) return { all: [{ sheet: best.sheet, holdsTable: best.matches > 0 }], chosen: [best] };

  // Whatever its other columns are called, leaving it out must be the user's word. A narrow one is a list of codes.
  const holdsTable = ({ below, header, required, matches }: FoundTable<K>): boolean =>
    below.length > 0 &&
    matches > 1 &&
    (required >= best.required || header.length > 3 || header.some(({ key }) => key && columns[key].identifies));
  const full = tables.filter(holdsTable);
  let chosen = [best];
  if (named.length > 0) chosen = tables.filter(({ sheet }) => named.includes(sheet));
  else if (options.sheets === "all" && full.length > 0) chosen = full;
  else if (full.length > 1) report.problem("severalTables", {}, { names: namesOf(full.map(({ sheet }) => sheet)) });
  if (chosen.length === 0) throw new Unreadable("empty");
  const unread = sheets.filter((sheet) => !chosen.some((table) => table.sheet === sheet));
  if (unread.length > 0 && report.problems.length === 0)
    report.note(chosen.length > 1 ? "sheets" : "sheet", {
      name: namesOf(chosen.map(({ sheet }) => sheet)),
      others: namesOf(unread),
    });
  return { all: sheets.map((sheet) => ({ sheet, holdsTable: full.some((table) => table.sheet === sheet) })), chosen };
}
