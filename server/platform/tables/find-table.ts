import { type HeaderCell, headerMatcher } from "./match-headers";
import { pacer } from "./pace";
import { type Report, Unreadable } from "./report";
import type { Sheet, SheetRow } from "./sheet";
import type { ColumnSpec } from "./table";

const ROWS_TO_SEARCH = 50;

export interface FoundTable<K extends string> {
  sheet: Sheet;
  headerRow: SheetRow;
  header: HeaderCell<K>[];
}

interface Candidate<K extends string> extends FoundTable<K> {
  isComplete: boolean;
  matches: number;
}

/** The row, near the top of any visible sheet, that names the most of the wanted columns. */
export async function findTable<K extends string>(
  sheets: Sheet[],
  columns: Record<K, ColumnSpec>,
  report: Report,
): Promise<FoundTable<K>> {
  const match = headerMatcher(columns);
  const keys = Object.keys(columns) as K[];
  const required = keys.filter((key) => columns[key].required);
  const pace = pacer();
  const candidates: Candidate<K>[] = [];
  let failure: Unreadable | undefined;
  let isEmpty = true;

  for (const sheet of sheets.filter(({ hidden }) => !hidden)) {
    let best: Candidate<K> | undefined;
    let searched = 0;
    try {
      for await (const headerRow of sheet.rows()) {
        isEmpty = false;
        const header = match(headerRow);
        const found = new Set(header.flatMap(({ key }) => key ?? []));
        const isComplete = required.every((key) => found.has(key));
        const candidate = { sheet, headerRow, header, isComplete, matches: found.size };
        if (found.size > 0 && (!best || byMerit(candidate, best) < 0)) best = candidate;
        if (++searched === ROWS_TO_SEARCH) break;
        await pace();
      }
    } catch (error) {
      // Text may well fail under the wrong separator. Under the right one it fails again when the rows are read.
      if (!(error instanceof Unreadable) || sheet.name !== undefined) throw error;
      failure ??= error;
    }
    if (best) candidates.push(best);
  }

  const [best, ...others] = candidates.sort(byMerit);
  if (!best) {
    const names = (required.length > 0 ? required : keys).map((key) => columns[key].headers[0]).join(", ");
    throw failure ?? new Unreadable(isEmpty ? "empty" : "noHeader", { names });
  }
  if (best.sheet.name !== undefined && sheets.length > 1) {
    const rivals = others.filter((other) => other.isComplete && byMerit(other, best) === 0);
    if (rivals.length > 0)
      throw new Unreadable("severalTables", { names: namesOf([best, ...rivals].map((c) => c.sheet)) });
    report.note("sheet", { name: best.sheet.name, others: namesOf(sheets.filter((sheet) => sheet !== best.sheet)) });
  }
  return best;
}

function byMerit(a: Candidate<string>, b: Candidate<string>): number {
  return Number(b.isComplete) - Number(a.isComplete) || b.matches - a.matches;
}

function namesOf(sheets: Sheet[]): string {
  return sheets.map(({ name }) => name).join(", ");
}
