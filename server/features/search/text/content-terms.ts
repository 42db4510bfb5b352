import { foldInPlace, spellOut } from "./fold";

export const UNSPACED = String.raw`\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}`;
const UNSPACED_RUN = new RegExp(`[${UNSPACED}]+`, "gu");
const GAP_IN_RUN = new RegExp(String.raw`(?<=[${UNSPACED}])\s(?=[${UNSPACED}])`, "gu");
/** A letter with the vowels and marks that cannot stand without it. No word begins or ends inside one. */
const CLUSTER = /[เ-ไ]?.[\p{M}ะาำๅ]{0,4}/gu;
const JOINED_PIECES = /[\p{L}\p{N}\p{M}]+(?:(?:[-/] |[-_./:@']\n?)[\p{L}\p{N}\p{M}]+){0,50}/gu;
const PIECE = /\p{N}+|[\p{L}\p{M}]+/gu;
const BROKEN_WORD = /(?<!\p{L})(\p{L}{1,30})-\n(\p{L}{1,30})/gu;
/** Below a hundred, `1.10` is more likely a clause than 1.1. */
export const AMOUNT = /(?<!\d)([1-9]\d{0,2}(?:,\d{3}){1,6}|[1-9]\d{2,20})(\.\d+)?(?!\d)/g;

const MOST_CLUSTERS = 3;
const LONGEST_PIECE = 40;
const PREFIX_LENGTHS = [5, 3];

/** No more than plurals: a stemmer would also take "bearing" for "bear". */
export function singular(word: string): string {
  // The plural of "trench" and of "tranche" end alike.
  if (/..(?:ss|sh|ch|x)e$/.test(word)) return word.slice(0, -1);
  if (word.length < 4 || !word.endsWith("s")) return word;
  if (/.[^aeiou]ies$/.test(word)) return `${word.slice(0, -3)}y`;
  if (/(?:ss|sh|ch|x)es$/.test(word)) return word.slice(0, -2);
  return word.endsWith("ss") ? word : word.slice(0, -1);
}

export function plainAmount(whole: string, fraction = ""): string {
  return whole.replaceAll(",", "") + fraction.replace(/\.?0*$/, "");
}

export const clustersOf = (run: string): string[] => run.match(CLUSTER) ?? [];

/** PDFs give ำ for า and า for ำ, so the index does not tell them apart. */
function* clusterRuns(run: string, lengths: (clusters: number) => number[]): Generator<string> {
  const clusters = clustersOf(run.replaceAll("ำ", "า"));
  for (const length of lengths(clusters.length))
    for (let start = 0; start + length <= clusters.length; start++)
      yield clusters.slice(start, start + length).join("");
}

/** Runs of letters and runs of digits, in groups that no space divides: `inv670415/a` is inv, 670415 and a. */
function* groupsOf(text: string): Generator<string[]> {
  for (const [joined] of text.replace(UNSPACED_RUN, " ").matchAll(JOINED_PIECES)) yield joined.match(PIECE) ?? [];
}

const termOf = (piece: string): string => singular(piece).slice(0, LONGEST_PIECE);
const pairsOf = (group: string[]): string[] =>
  group.slice(1).map((piece, index) => `${termOf(group[index] ?? "")}-${termOf(piece)}`);
const prefixesOf = (piece: string): string[] =>
  PREFIX_LENGTHS.filter((length) => length <= piece.length).map((length) => `${piece.slice(0, length)}*`);

function* words(text: string): Generator<string> {
  for (const group of groupsOf(text)) yield* [...group.map(termOf), ...pairsOf(group), ...group.flatMap(prefixesOf)];
}

/**
 * Takes tidy text. Thai is indexed as runs of clusters, not as a dictionary's words. A dictionary cuts the same letters
 * differently in a query and in a sentence, knows no names, and changes with Node's version.
 */
export function* termsOfContents(tidy: string): Generator<string> {
  const text = spellOut(foldInPlace(tidy));
  yield* words(text);
  for (const [, start, end] of text.matchAll(BROKEN_WORD)) yield* words(`${start}${end}`);
  for (const [written, whole = "", fraction] of text.matchAll(AMOUNT))
    if (written !== plainAmount(whole, fraction)) yield* words(plainAmount(whole, fraction));
  // A PDF breaks lines, and puts spaces, in the middle of Thai words.
  for (const [run] of text.replace(GAP_IN_RUN, "").matchAll(UNSPACED_RUN))
    yield* clusterRuns(run, () => [1, 2, MOST_CLUSTERS]);
}

/** The terms that contents must all have to hold these folded words of a query. They only narrow the search. */
export function termsOfSought(text: string, isPrefix: boolean): string[] {
  const runs = (text.match(UNSPACED_RUN) ?? []).flatMap((run) => [
    ...clusterRuns(run, (clusters) => [Math.min(clusters, MOST_CLUSTERS)]),
  ]);
  const groups = [...groupsOf(text)];
  const begun = (isPrefix && groups.at(-1)?.pop()) || "";
  const whole = groups.flatMap((group) => (group.length > 1 ? pairsOf(group) : group.map(termOf)));
  return [...new Set([...runs, ...whole, ...prefixesOf(begun).slice(0, 1)])];
}
