export interface Problem {
  /** As the spreadsheet numbers it. */
  row: number | null;
  /** Where several sheets were read. */
  sheet?: string;
  /** The header as the file spells it. */
  column: string | null;
  /** A sentence in the caller's locale. */
  cause: string;
  /** Where many rows of the sheet share the cause: all of them. `row` is the first. */
  rows?: number[];
}

/** Inside an import, one number tells a row's sheet too. This is above the rows of any table. */
export const ROWS_PER_SHEET = 2 ** 22;

export function sheetsRead({ sheets }: { sheets: readonly { name?: string; read: boolean }[] }): string[] {
  return sheets.flatMap(({ name = "", read }) => (read ? name : []));
}

/** `sheets` are those that were read. */
export function placeOfRow(id: number, sheets: readonly string[]): { row: number; sheet?: string } {
  const row = id % ROWS_PER_SHEET;
  return sheets.length > 1 ? { row, sheet: sheets[Math.floor(id / ROWS_PER_SHEET)] } : { row };
}

/** One for each cause that more than `most` rows share in a column of a sheet. The others stay as they are. */
export function byCause(problems: readonly Problem[], most = 1): Problem[] {
  const groups = new Map<string, Problem[]>();
  const keyOf = ({ sheet, column, cause }: Problem): string => `${sheet}\n${column}\n${cause}`;
  for (const problem of problems) if (!groups.get(keyOf(problem))?.push(problem)) groups.set(keyOf(problem), [problem]);
  return problems.flatMap((problem) => {
    const group = groups.get(keyOf(problem)) ?? [];
    if (group.length <= most) return problem;
    return problem === group[0] ? { ...problem, rows: group.flatMap(({ row, rows }) => rows ?? row ?? []) } : [];
  });
}

/** Problems as an import reports them: by sheet and row, and with no long run of one cause. */
export function asReported(problems: readonly Problem[], sheets: readonly string[]): Problem[] {
  const ordered = problems.toSorted((a, b) => (a.row ?? 0) - (b.row ?? 0));
  return byCause(
    ordered.map((problem) => (problem.row === null ? problem : { ...problem, ...placeOfRow(problem.row, sheets) })),
    10,
  );
}

export const countOf = (problems: readonly Problem[]): number =>
  problems.reduce((sum, { rows }) => sum + (rows?.length || 1), 0);

/** Such as `2–9, 14, 20–31 …`. */
export function rowRanges(rows: readonly number[], most = 5): string {
  const ranges: [number, number][] = [];
  for (const row of rows) {
    const last = ranges.at(-1);
    if (last && row - last[1] <= 1) last[1] = row;
    else ranges.push([row, row]);
  }
  const shown = ranges.slice(0, most).map(([first, last]) => (first === last ? first : `${first}–${last}`));
  return shown.join(", ") + (ranges.length > most ? " …" : "");
}
