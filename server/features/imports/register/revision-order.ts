import type { RegisterRow } from "./parse-row";

type Revision = Pick<RegisterRow, "revision" | "revisionOrder" | "date">;

/** Letters (A … Z, AA), Thai letters, or numbers after one prefix (0, 1, 10; P01, P02). */
function seriesOf(label: string): string | undefined {
  if (/^[a-z]{1,2}$/i.test(label)) return "letters";
  if (/^[ก-ฮ]$/.test(label)) return "Thai letters";
  return /^(\D*)\d+$/.exec(label.toLowerCase())?.[1]?.concat("#");
}

export function inOneSeries(labels: readonly string[]): boolean {
  const series = new Set(labels.map(seriesOf));
  return series.size === 1 && !series.has(undefined);
}

/** Within one series. */
export function compareLabels(a: string, b: string): number {
  const longer = seriesOf(a) === "letters" ? a.length - b.length : 0;
  return longer || a.localeCompare(b, "en", { numeric: true });
}

/** Oldest first, by the best that the table tells: it may well list the newest first. */
export function inRevisionOrder<R extends Revision>(revisions: readonly R[]): R[] {
  if (revisions.every(({ revisionOrder }) => revisionOrder !== undefined))
    return revisions.toSorted((a, b) => Number(a.revisionOrder) - Number(b.revisionOrder));
  if (inOneSeries(revisions.map(({ revision }) => revision)))
    return revisions.toSorted((a, b) => compareLabels(a.revision, b.revision));
  if (revisions.every(({ date }) => date))
    return revisions.toSorted((a, b) => String(a.date).localeCompare(String(b.date)));
  return [...revisions];
}
