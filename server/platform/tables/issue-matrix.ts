import { nextLabel } from "@/domain/labels";
import { textOf } from "./cell-text";
import { parseDate } from "./dates/parse-date";
import type { FoundTable } from "./find-table";
import type { HeaderCell } from "./match-headers";
import { isNoDate, isNothing } from "./row-shapes";
import type { SheetRow } from "./sheet";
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

const LABEL_IN_HEADER = /^(?:rev(?:ision)?[. ]+|(?:rev|r)(?=\d)|(?:ฉบับ)?แก้ไข(?:ครั้งที่)? ?)([a-z]|[a-z]?[\d๐-๙]{1,2})$/i;
/** Not x, which is a tick. */
const LABEL = /^(?:[a-wyzก-ฮ]|[a-z]?[\d๐-๙]{1,2}[a-z]?)$/i;
const MOST_ISSUES = 200;

const isFilled = (text: string): boolean => text !== "" && !isNothing(text) && !isNoDate(text);
const follows = (later: string, earlier: string): boolean =>
  later !== "" && nextLabel(earlier.toUpperCase()) === later.toUpperCase();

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

  const valuesOf = (index: number): string[] => below.map(({ cells }) => textOf(cells[index])).filter(isFilled);
  const holdsLabels = ({ index }: { index: number }): boolean => valuesOf(index).every((value) => LABEL.test(value));
  const after = ({ index }: HeaderCell<K>): HeaderCell<K> | undefined => free.find((cell) => cell.index === index + 1);

  // Rev, Date, Rev, Date. With other columns between them, the second Rev is some other drawing's.
  if (first && own.length > 1) {
    const isRegular = own.every(
      (cell, at) =>
        cell.text === first.text && (cell.index === first.index + at || after(cell)?.text === after(first)?.text),
    );
    const dates = own.map(after).map((cell) => (cell?.key && columns[cell.key].date ? cell : undefined));
    const list = own.map(({ index }, at) => ({ ...dated(index), dateIndex: dates[at]?.index }));
    return isRegular ? made(list, [...own, ...dates.flatMap((cell) => cell ?? [])]) : undefined;
  }

  // Rev A, Rev B; or A and B under Revision; or a date over each column of labels.
  if (!first) {
    const named = free.filter(
      (cell) =>
        !cell.key &&
        (isGroup(cell.group) || LABEL_IN_HEADER.test(cell.text) || (parseDate(cell.text) && holdsLabels(cell))),
    );
    if (!named.some(({ index }) => valuesOf(index).length > 0)) return undefined;
    const list = named.map(
      (cell): Issue => ({
        ...dated(cell.index),
        label: LABEL_IN_HEADER.exec(cell.text)?.[1] ?? (named.every(holdsLabels) ? undefined : cell.text),
      }),
    );
    return made(follows(list[0]?.label ?? "", list[1]?.label ?? "?") ? list.reverse() : list, named);
  }

  // Revision, merged over the columns to its right.
  const width = Math.min(
    Math.max(...[...above, headerRow, ...below].map(({ cells }) => cells.length)),
    first.index + MOST_ISSUES,
  );
  const [list, cells] = [[dated(first.index)], [first]];
  for (let index = first.index + 1; index < width; index++) {
    const cell = header.find((each) => each.index === index);
    if ((cell && (cell.chosen || !parseDate(cell.text))) || !holdsLabels({ index })) break;
    list.push(dated(index));
    if (cell) cells.push(cell);
  }
  const hasSequence = below.some((row) => {
    const labels = list.map(({ index }) => textOf(row.cells[index])).filter(isFilled);
    return labels.some((label, at) => follows(label, labels[at - 1] ?? "?"));
  });
  return hasSequence || list.slice(1).some(({ date }) => date) ? made(list, cells) : undefined;
}

/** A row's last issue. */
export function lastIssue({ list }: Issues<string>, { cells }: SheetRow): { label: string; date: string } | undefined {
  const issue = list.findLast(({ index }) => isFilled(textOf(cells[index])));
  if (!issue) return undefined;
  const text = textOf(cells[issue.index]);
  const own = issue.label && parseDate(text) ? text : issue.date;
  return {
    label: issue.label ?? text,
    date: (issue.dateIndex === undefined ? own : textOf(cells[issue.dateIndex])) ?? "",
  };
}
