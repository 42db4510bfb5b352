import { textOf } from "./cell-text";
import { columnLetters } from "./column-letters";
import { MAX_NAMED_COLUMNS } from "./limits";
import type { SheetRow } from "./sheet";
import type { ColumnSpec, TableOptions } from "./table";

const MAX_HEADER_LENGTH = 200;

/** Of two columns for one key, the lower wins. `other` goes on with the spelling's place in its list. */
export const RANKS = { chosen: 0, exact: 1, loose: 2, other: 3 };

interface Match<K extends string> {
  key: K;
  rank: number;
}

export interface HeaderCell<K extends string> extends Partial<Match<K>> {
  index: number;
  text: string;
  /** What stands over it, in a header of two rows. */
  group?: string;
  chosen?: boolean;
  /** The key that it would have been read as, but for a likelier column. */
  secondFor?: K;
}

/** With `above`, the two rows are one header. */
export type HeaderMatcher<K extends string> = (row: SheetRow, above?: SheetRow) => HeaderCell<K>[];

/** Letters and digits alone. NFKC also makes the two ways of typing ำ one. */
export function foldHeader(header: string): string {
  // These stand for no column of the file, and are not its Sheet or its Title.
  if (/^\((?:sheet|heading|title)\)$/.test(header)) return header;
  return (
    header
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}]/gu, "") || header
  );
}

const isThai = (text: string): boolean => /[ก-๛]/.test(text);
const textAt = (row: SheetRow | undefined, index: number): string => textOf(row?.cells[index]);

/** What the user has said of the column, by its header or else by its letter. */
export function choiceFor(
  { columns = [] }: TableOptions,
  { index, text }: Pick<HeaderCell<string>, "index" | "text">,
  isHeader: (name: string) => boolean,
): { key: string | null; column: string } | undefined {
  const letter = index < 0 ? undefined : columnLetters(index);
  const byLetter = columns.findLast(
    ({ column }) => letter && (column === `@${letter}` || (column === letter && !isHeader(column))),
  );
  return (
    byLetter ??
    columns.findLast(({ column }) => text && !/^@[A-Z]+$/.test(column) && foldHeader(column) === foldHeader(text))
  );
}

export function headerMatcher<K extends string>(columns: Record<K, ColumnSpec>): HeaderMatcher<K> {
  const known = new Map<string, Match<K>>();
  for (const [key, { headers, otherHeaders = [] }] of Object.entries<ColumnSpec>(columns) as [K, ColumnSpec][]) {
    for (const [place, header] of otherHeaders.entries())
      known.set(foldHeader(header), { key, rank: RANKS.other + place });
    for (const header of headers) known.set(foldHeader(header), { key, rank: RANKS.exact });
  }
  const exact = (text: string): Match<K> | undefined => known.get(foldHeader(text));

  /** For `Date (dd/mm/yyyy)`, and for a header in both languages such as `Title / เรื่อง` or `เลขที่ (Doc No.)`. */
  function loose(text: string): Match<K> | undefined {
    const partsOf = (some: string): string[] =>
      some
        .split(/[/\n()[\]]|(?<=[ก-๛][ .:-]*)(?=[a-z])|(?<=[a-z][ .:-]*)(?=[ก-๛])/i)
        .filter((part) => /[\p{L}\p{N}]/u.test(part));
    const main = partsOf(text.replace(/\([^()]*\)|\[[^[\]]*\]/g, ""));
    const translation = partsOf(text).filter((part) => !main.includes(part) && isThai(part) !== isThai(main[0] ?? ""));
    const found = (main.some(exact) ? main : translation)
      .flatMap((part) => exact(part) ?? [])
      .sort((a, b) => a.rank - b.rank);
    const [best] = found;
    if (!best || found.some(({ key }) => key !== best.key)) return undefined;
    if (main.every(exact)) return { key: best.key, rank: Math.max(best.rank, RANKS.loose) };
    // Half of a header is enough only where the other half is its translation.
    const isTranslated = [true, false].some((thai) => {
      const half = [...main, ...translation].filter((part) => isThai(part) === thai);
      return half.length > 0 && half.every(exact);
    });
    return isTranslated ? { key: best.key, rank: best.rank + 100 } : undefined;
  }

  const match = (text: string): Match<K> | undefined =>
    text && text.length <= MAX_HEADER_LENGTH ? (exact(text) ?? loose(text)) : undefined;

  return (row, above) => {
    const indexes = [...new Set([...Object.keys(row.cells), ...Object.keys(above?.cells ?? {})])]
      .map(Number)
      .sort((a, b) => a - b)
      .slice(0, MAX_NAMED_COLUMNS + 1);
    let group = "";
    return indexes.flatMap((index): HeaderCell<K> | [] => {
      const [text, over] = [textAt(row, index), /\p{L}/u.test(textAt(above, index)) ? textAt(above, index) : ""];
      group = over || (text && group);
      if (!text) return over ? { index, text: over, ...match(over) } : [];
      if (!group) return { index, text, ...match(text) };
      const [both, own] = [exact(`${group} ${text}`) ?? exact(`${text} ${group}`), match(text)];
      // Under "Received", a "Date" loses to the one under "Issue".
      const alone = own && { key: own.key, rank: own.rank + 0.5 };
      const spans = !over || (textAt(row, index + 1) && !textAt(above, index + 1));
      return { index, text, group, ...(both ?? alone ?? (spans ? undefined : match(over))) };
    });
  };
}
