import { textOf } from "./cell-text";
import { columnLetters } from "./column-letters";
import { type Layout, labelOf, SHEET_NAME } from "./map-columns";
import { foldHeader, type HeaderCell } from "./match-headers";
import { isDitto, isNothing } from "./row-shapes";
import type { Cell } from "./sheet";
import type { MappedColumn, TableOptions } from "./table";

/** By the column's index. */
export type Samples = Map<number, { values: Set<string>; alarm?: string }>;

const MOST_SAMPLES = 20;
const MOST_COLUMNS = 500;
const SAMPLE_LENGTH = 200;

export function sample(samples: Samples, index: number, cell: Cell | undefined, { isAlarming }: TableOptions): void {
  const text = textOf(cell).slice(0, SAMPLE_LENGTH);
  if (!text || (samples.size >= MOST_COLUMNS && !samples.has(index))) return;
  const seen = samples.get(index) ?? { values: new Set<string>() };
  samples.set(index, seen);
  if (seen.values.has(text) || isNothing(text) || isDitto(text)) return;
  if (seen.values.size < MOST_SAMPLES) seen.values.add(text.toWellFormed());
  if (isAlarming?.(text)) seen.alarm ??= text.toWellFormed();
}

/** Each column that has a header or a value, from left to right. */
export function describeColumns<K extends string>(
  layout: Layout<K>,
  samples: Samples,
  firstId: number,
  isOneOfMany: boolean,
): MappedColumn<K>[] {
  const { header, issues, headerRow } = layout;
  const unnamed = [...samples.keys()].filter((index) => !header.some((cell) => cell.index === index));
  const cells: HeaderCell<K>[] = [...header, ...unnamed.map((index) => ({ index, text: "" }))];
  const isShown = ({ index, chosen }: HeaderCell<K>): boolean =>
    index >= 0 ||
    Boolean(chosen) ||
    (samples.has(index) && (index !== SHEET_NAME.index || isOneOfMany || Boolean(samples.get(index)?.alarm)));
  const placeOf = ({ index }: HeaderCell<K>): number => (index < 0 ? Number.MAX_SAFE_INTEGER + index : index);
  const counts = new Map<string, number>();
  for (const { text } of cells) counts.set(foldHeader(text), (counts.get(foldHeader(text)) ?? 0) + 1);
  return cells
    .filter(isShown)
    .sort((a, b) => placeOf(a) - placeOf(b))
    .slice(0, MOST_COLUMNS)
    .map((cell) => {
      const { index, text, group, key, chosen = false } = cell;
      const inMatrix = issues?.list.some((issue) => issue.index === index)
        ? issues.key
        : issues?.cells.has(cell) && issues.dateKey;
      return {
        id: text && counts.get(foldHeader(text)) === 1 ? text : `@${columnLetters(index)}`,
        header: group && !key ? `${group}: ${text}` : labelOf(cell),
        row: firstId + headerRow.number,
        field: inMatrix || key || null,
        chosen,
        secondFor: cell.secondFor,
        samples: [...(samples.get(index)?.values ?? [])],
        alarm: samples.get(index)?.alarm,
      };
    });
}
