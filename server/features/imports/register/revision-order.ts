import type { Choices } from "@/domain/imports/choices";
import type { RegisterRow } from "./parse-row";

type Revision = Pick<RegisterRow, "revision" | "revisionOrder" | "date">;

const inArabic = (label: string): string => label.replace(/[๐-๙]/g, (digit) => String(digit.charCodeAt(0) - 0x0e50));
/** The first issue, before any revision. */
const isDash = (label: string): boolean => /^[-–—_]+$/.test(label);

/** Letters (A … Z, AA), Thai letters, or numbers after one prefix (0, 1, 10; P01, P02). */
function seriesOf(label: string): string | undefined {
  if (/^[a-z]{1,2}$/i.test(label)) return "letters";
  if (/^[ก-ฮ]$/.test(label)) return "Thai letters";
  return /^(\D*)\d+$/.exec(inArabic(label).toLowerCase())?.[1]?.concat("#");
}

export function inOneSeries(labels: readonly string[]): boolean {
  const series = new Set(labels.filter((label) => !isDash(label)).map(seriesOf));
  return series.size === 1 && !series.has(undefined);
}

/** Within one series. */
export function compareLabels(a: string, b: string): number {
  const longer = seriesOf(a) === "letters" ? a.length - b.length : 0;
  return (
    Number(isDash(b)) - Number(isDash(a)) || longer || inArabic(a).localeCompare(inArabic(b), "en", { numeric: true })
  );
}

const shapeOf = (label: string): string =>
  inArabic(label)
    .replace(/\p{L}+/gu, "a")
    .replace(/\d+/g, "0");

/** What the labels suggest, also outside one series: 2.0 after 1.1, and issues for construction after preliminary ones. */
function belongsAfter(a: string, b: string): boolean {
  if (inOneSeries([a, b])) return compareLabels(a, b) > 0;
  const series = [seriesOf(a), seriesOf(b)];
  if (series.includes("c#") && series.includes("p#")) return series[0] === "c#";
  return shapeOf(a) === shapeOf(b) && compareLabels(a, b) > 0;
}

/**
 * Oldest first, by the best that the table tells: it may well list the newest first. `byRows` says that only the rows'
 * order was left to go by, and whether the labels speak against it.
 */
export function inRevisionOrder<R extends Revision>(
  revisions: readonly R[],
  rowOrder?: Choices["revisionOrder"],
): { ordered: R[]; byRows?: "likely" | "doubtful" } {
  if (revisions.length < 2) return { ordered: [...revisions] };
  if (revisions.every(({ revisionOrder }) => revisionOrder !== undefined))
    return { ordered: revisions.toSorted((a, b) => Number(a.revisionOrder) - Number(b.revisionOrder)) };
  if (inOneSeries(revisions.map(({ revision }) => revision)))
    return { ordered: revisions.toSorted((a, b) => compareLabels(a.revision, b.revision)) };
  const isDated = revisions.every(({ date }) => date);
  const ordered = rowOrder === "newest-first" ? revisions.toReversed() : [...revisions];
  if (isDated) ordered.sort((a, b) => String(a.date).localeCompare(String(b.date)));
  const pairs = ordered.slice(1).map((later, at) => [ordered[at] as R, later] as const);
  const undecided = pairs.filter(([a, b]) => !isDated || a.date === b.date);
  if (rowOrder || undecided.length === 0) return { ordered };
  const isAgainst = ordered.some((a, at) =>
    ordered.slice(at + 1, at + 50).some((b) => (!isDated || a.date === b.date) && belongsAfter(a.revision, b.revision)),
  );
  return { ordered, byRows: isAgainst ? "doubtful" : "likely" };
}
