import { parseDate } from "./dates/parse-date";
import type { FoundTable } from "./find-table";
import type { HeaderCell } from "./match-headers";
import type { Cell, SheetRow } from "./sheet";
import type { ColumnSpec } from "./table";

// Drawing registers give each issue a column: a label in the cell and a date in the header, or the other way round.

interface Issue {
  index: number;
  /** From the header, where the cells hold a date or a mark. */
  label?: string;
  date?: string;
  /** Where each issue has a column of dates beside it. */
  dateIndex?: number;
}

export interface Issues<K extends string> {
  key: K;
  dateKey: K;
  /** Oldest first. */
  list: Issue[];
  /** The header's cells that belong to them. */
  cells: Set<HeaderCell<K>>;
}

const LABEL_IN_HEADER = /^(?:rev(?:ision)?[. ]+|(?:ฉบับ)?แก้ไข(?:ครั้งที่)? ?)([a-z]|[a-z]?[\d๐-๙]{1,2})$/i;
const LABEL = /^[\p{L}\p{N}-]{1,4}$/u;
const MOST_ISSUES = 200;

const textOf = (cell: Cell | undefined): string =>
  typeof cell === "string" ? cell : (cell && "date" in cell && cell.date) || "";

/** In one cell, or as a day, a month and a year in three rows. */
function dateOver(index: number, rows: readonly SheetRow[]): string | undefined {
  const texts = rows.map(({ cells }) => textOf(cells[index])).filter(Boolean);
  const whole = texts.findLast((text) => !/^\d+$/.test(text) && parseDate(text));
  const part = (name: RegExp): string =>
    textOf(rows.find(({ cells }) => cells.some((cell) => name.test(textOf(cell))))?.cells[index]);
  const [day, month, year] = [
    part(/^(?:day|วัน(?:ที่)?):?$/i),
    part(/^(?:month|เดือน):?$/i),
    part(/^(?:year|ปี|พ\.?ศ\.?):?$/i),
  ];
  if (whole || !day || !month || !year) return whole;
  const monthName = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ")[Number(month) - 1] ?? month;
  return `${day} ${monthName} ${year}`;
}

export function findIssues<K extends string>(
  { header, headerRow, above, below }: FoundTable<K>,
  columns: Record<K, ColumnSpec>,
): Issues<K> | undefined {
  const key = (Object.keys(columns) as K[]).find((each) => columns[each].issuesDatedIn);
  if (!key || header.some((cell) => cell.key === key && cell.chosen)) return undefined;
  const dateKey = columns[key].issuesDatedIn as K;
  const free = header.filter(({ chosen, index }) => !chosen && index >= 0);
  const isGroup = (text = ""): boolean =>
    columns[key].headers.some((name) => text.toLowerCase().replace(/s?\.?$/, "") === name.toLowerCase());
  const made = (list: Issue[], cells: HeaderCell<K>[]): Issues<K> | undefined =>
    list.length > 1 ? { key, dateKey, list, cells: new Set(cells) } : undefined;
  const dated = (index: number): Issue => ({ index, date: dateOver(index, [...above, headerRow]) });
  const own = free.filter((cell) => cell.key === key);
  const [first] = own;

  if (own.length > 1 && own.every(({ text }) => text === first?.text)) {
    const dates = own.map(({ index }) =>
      free.find((cell) => cell.index === index + 1 && cell.key && columns[cell.key].date),
    );
    return made(
      own.map(({ index }, at) => ({ ...dated(index), dateIndex: dates[at]?.index })),
      [...own, ...dates.flatMap((cell) => cell ?? [])],
    );
  }
  const grouped = free.filter((cell) => !cell.key && isGroup(cell.group));
  const named = [
    ...grouped,
    ...free.filter((cell) => !cell.key && !grouped.includes(cell) && LABEL_IN_HEADER.test(cell.text)),
  ];
  if (!first) {
    const holdsLabels = ({ index }: HeaderCell<K>): boolean =>
      below.some(({ cells }) => /^(?![xX]$)[\p{L}\p{N}]{1,3}$/u.test(textOf(cells[index])));
    const areLabels = !named.some(holdsLabels);
    return made(
      named.map(({ index, text }) => ({
        ...dated(index),
        label: areLabels ? (LABEL_IN_HEADER.exec(text)?.[1] ?? text) : undefined,
      })),
      named,
    );
  }
  const list = [dated(first.index)];
  const cells = [first];
  for (let index = first.index + 1; list.length < MOST_ISSUES; index++) {
    const cell = header.find((each) => each.index === index);
    const values = below.map((row) => textOf(row.cells[index])).filter(Boolean);
    if ((cell && (cell.chosen || !parseDate(cell.text))) || !values.every((value) => LABEL.test(value))) break;
    list.push(dated(index));
    if (cell) cells.push(cell);
  }
  // Empty columns beside a plain Revision are no matrix.
  const isUsed = list.slice(1).some(({ index, date }) => date || below.some((row) => row.cells[index]));
  const width = Math.max(...[...above, headerRow, ...below].map((row) => row.cells.length));
  return isUsed
    ? made(
        list.filter(({ index }) => index < width),
        cells,
      )
    : undefined;
}

/** A row's last issue. */
export function lastIssue({ list }: Issues<string>, { cells }: SheetRow): { label: string; date: string } | undefined {
  const issue = list.findLast(({ index }) => !/^[-–—]?$/.test(textOf(cells[index])));
  if (!issue) return undefined;
  const text = textOf(cells[issue.index]);
  const date =
    issue.dateIndex !== undefined ? textOf(cells[issue.dateIndex]) : issue.label && parseDate(text) ? text : issue.date;
  return { label: issue.label ?? text, date: date ?? "" };
}
