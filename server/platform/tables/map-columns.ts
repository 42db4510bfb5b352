import { textOf } from "./cell-text";
import { columnIndex, columnLetters } from "./column-letters";
import type { FoundTable } from "./find-table";
import { findIssues, type Issues } from "./issue-matrix";
import { MAX_NAMED_COLUMNS } from "./limits";
import { choiceFor, foldHeader, type HeaderCell, RANKS } from "./match-headers";
import { type Report, Unreadable } from "./report";
import { isDitto, isNoDate, isNothing } from "./row-shapes";
import type { ColumnSpec, TableOptions } from "./table";

/** A sheet's name and the heading that a row stands under say something of each row, and so can be read as columns. */
export const SHEET_NAME = { index: -1, text: "(sheet)" };
export const HEADING = { index: -2, text: "(heading)" };
/** Only a title that raises an alarm is offered. */
export const TITLE = { index: -3, text: "(title)" };

export interface Layout<K extends string> extends FoundTable<K> {
  /** The column that each key is read from. */
  read: Map<K, HeaderCell<K>>;
  issues?: Issues<K>;
}

export const labelOf = ({ index, text }: HeaderCell<string>): string => text || columnLetters(index);

function withChoices<K extends string>(
  { header, sheet, below }: FoundTable<K>,
  options: TableOptions,
): HeaderCell<K>[] {
  const isHeader = (name: string): boolean => header.some(({ text }) => foldHeader(text) === foldHeader(name));
  const lettered = (options.columns ?? [])
    .filter(({ column }) => /^@?[A-Z]{1,3}$/.test(column) && (column.startsWith("@") || !isHeader(column)))
    .map(({ column }) => columnIndex(column.replace("@", "")));
  const unnamed = [...new Set(lettered)].filter((index) => !header.some((cell) => cell.index === index));
  const all: HeaderCell<K>[] = [
    ...header,
    ...unnamed.map((index) => ({ index, text: "" })),
    HEADING,
    TITLE,
    ...(sheet.name ? [SHEET_NAME] : []),
  ];
  const isUnfit = ({ key, rank = 0, index }: HeaderCell<K>): boolean => {
    const values = below
      .map(({ cells }) => textOf(cells[index]))
      .filter((text) => text && !isNothing(text) && !isDitto(text) && !isNoDate(text));
    return (
      key !== undefined &&
      rank !== RANKS.exact &&
      rank !== RANKS.loose &&
      values.length > 0 &&
      options.fits?.(key, values) === false
    );
  };
  return all.map((cell) => {
    const choice = choiceFor(options, cell, isHeader);
    return choice
      ? { ...cell, key: (choice.key ?? undefined) as K | undefined, rank: RANKS.chosen, chosen: true }
      : { ...cell, key: isUnfit(cell) ? undefined : cell.key };
  });
}

/** Decides the column for each key, and reports those that are missing or doubled. */
export function mapColumns<K extends string>(
  table: FoundTable<K>,
  columns: Record<K, ColumnSpec>,
  options: TableOptions,
  report: Report,
  row: number,
): Layout<K> {
  if (table.header.length > MAX_NAMED_COLUMNS) throw new Unreadable("absurdSize");
  const header = withChoices(table, options);
  const issues = findIssues({ ...table, header }, columns);
  const read = new Map<K, HeaderCell<K>>();
  const needed: string[] = [];
  for (const [key, { headers, required, identifies }] of Object.entries<ColumnSpec>(columns) as [K, ColumnSpec][]) {
    const name = headers[0] ?? key;
    const [best, ...others] = header
      .filter((cell) => cell.key === key && !issues?.cells.has(cell))
      .sort((a, b) => Number(a.rank) - Number(b.rank));
    if (required) needed.push(name);
    if (!best) {
      if (required && table.matches > 0)
        report.problem("missingColumn", { row }, { name, key, spellings: headers.join(", ") });
      continue;
    }
    read.set(key, best);
    for (const other of others) {
      if (other.rank === best.rank && (identifies || Number(best.rank) < RANKS.other))
        report.problem(
          "columnTwice",
          { row, column: other.text },
          { name, key, first: columnLetters(best.index), second: columnLetters(other.index) },
        );
      Object.assign(other, { key: undefined, secondFor: key });
    }
    if (!best.chosen && Number(best.rank) >= RANKS.loose) report.note("looseHeader", { header: best.text, name }, key);
  }
  if (table.matches === 0 && read.size === 0) report.problem("noHeader", {}, { names: needed.join(", ") });
  if (issues)
    report.note("issues", {
      first: columnLetters(issues.list[0]?.index ?? 0),
      last: columnLetters(issues.list.at(-1)?.index ?? 0),
    });
  return { ...table, header, read: new Map([...read].sort(([, a], [, b]) => a.index - b.index)), issues };
}
