import { columnLetters } from "./column-letters";
import { pacer } from "./pace";
import type { Report } from "./report";
import type { MergedCells } from "./sheet";
import type { Table } from "./table";

/** A cell merged down over several rows stores its value in the first alone, and means it for all. */
export async function fillMerged<K extends string>(
  rows: Table<K>["rows"],
  merged: readonly MergedCells[],
  keyAt: ReadonlyMap<number, K>,
  report: Report,
): Promise<void> {
  if (merged.length === 0) return;
  const positions = new Map<number, number>();
  for (const [position, { row }] of rows.entries()) positions.set(row, position);

  const pace = pacer();
  for (const { column, firstRow, lastRow } of merged) {
    const key = keyAt.get(column);
    const top = positions.get(firstRow) ?? -1;
    const value = key && rows[top]?.cells[key];
    if (!value) continue;
    for (let position = top + 1; ; position++) {
      const below = rows[position];
      if (!below || below.row > lastRow || below.cells[key]) break;
      below.cells[key] = value;
      report.note("mergedCells", { cell: columnLetters(column) + firstRow });
    }
    await pace();
  }
}
