import type { SheetRow } from "./sheet";
import type { ColumnSpec } from "./table";

const MAX_HEADER_LENGTH = 200;

export interface HeaderCell<K extends string> {
  index: number;
  text: string;
  /** None for a column that the caller did not ask for. */
  key?: K;
  /** Matched by a part of its text. */
  loose?: boolean;
}

export type HeaderMatcher<K extends string> = (row: SheetRow) => HeaderCell<K>[];

/** Letters and digits alone. NFKC also makes the two ways of typing ำ one. */
function fold(header: string): string {
  return header
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, "");
}

export function headerMatcher<K extends string>(columns: Record<K, ColumnSpec>): HeaderMatcher<K> {
  const keys = new Map<string, K>();
  for (const key of Object.keys(columns) as K[]) {
    for (const header of columns[key].headers) keys.set(fold(header) || header, key);
  }
  const exact = (text: string): K | undefined => keys.get(fold(text) || text);

  /** For `Date (dd/mm/yyyy)`, and for a header in both languages such as `Title / เรื่อง`. */
  const loose = (text: string): K | undefined => {
    const parts = text.replace(/\([^()]*\)|\[[^[\]]*\]/g, "").split(/[/\n]/);
    const found = new Set(parts.filter(fold).map(exact));
    return found.size === 1 ? [...found][0] : undefined;
  };

  return (row) => {
    const cells: HeaderCell<K>[] = [];
    row.cells.forEach((text, index) => {
      if (typeof text !== "string" || !text) return;
      cells.push({ index, text, key: text.length <= MAX_HEADER_LENGTH ? exact(text) : undefined });
    });
    const taken = new Set(cells.map((cell) => cell.key));
    return cells.map((cell) => {
      const key = cell.key || cell.text.length > MAX_HEADER_LENGTH ? undefined : loose(cell.text);
      return key && !taken.has(key) ? { ...cell, key, loose: true } : cell;
    });
  };
}
