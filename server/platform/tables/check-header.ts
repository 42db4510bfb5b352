import { columnLetters } from "./column-letters";
import type { FoundTable } from "./find-table";
import type { HeaderCell } from "./match-headers";
import type { Report } from "./report";
import type { ColumnSpec } from "./table";

/** The column that each key is read from. Reports those that are missing, doubled or ignored. */
export function checkHeader<K extends string>(
  { header, headerRow: { number: row } }: FoundTable<K>,
  columns: Record<K, ColumnSpec>,
  report: Report,
): Map<K, HeaderCell<K>> {
  const chosen = new Map<K, HeaderCell<K>>();
  for (const cell of header) {
    if (!cell.key) continue;
    const name = columns[cell.key].headers[0] ?? cell.key;
    const earlier = chosen.get(cell.key);
    if (earlier) {
      const places = { first: columnLetters(earlier.index), second: columnLetters(cell.index) };
      report.problem("columnTwice", { row, column: cell.text }, { name, ...places });
      continue;
    }
    chosen.set(cell.key, cell);
    if (cell.loose) report.note("looseHeader", { header: cell.text, name }, cell.key);
  }

  for (const key of Object.keys(columns) as K[]) {
    const { required, headers } = columns[key];
    if (!required || chosen.has(key)) continue;
    report.problem("missingColumn", { row }, { name: headers[0] ?? key, spellings: headers.join(", ") });
  }

  const ignored = header.filter(({ key }) => !key).map(({ text }) => text);
  if (ignored.length > 0) report.note("ignoredColumns", { names: ignored.join(", ") });
  return chosen;
}
