// All of these take folded text.

const UNSPACED = String.raw`\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}`;
const UNSPACED_RUN = new RegExp(`[${UNSPACED}]+`, "gu");
const GAP_IN_RUN = new RegExp(String.raw`(?<=[${UNSPACED}])\s+(?=[${UNSPACED}])`, "gu");
/** A letter with the vowels and marks that cannot stand without it. No word begins or ends inside one. */
const CLUSTER = /[เ-ไ]?.[\p{M}ะาำๅ]{0,4}/gu;
const JOINED_WORDS = /[\p{L}\p{N}\p{M}]+(?:[-_./:@][\p{L}\p{N}\p{M}]+){0,50}/gu;
const BROKEN_WORD = /(?<!\p{L})(\p{L}{1,30})-[ \r]{0,3}\n {0,3}(\p{L}{1,30})/gu;

const MOST_CLUSTERS = 3;
const LONGEST_WORD = 40;

function* clusterRuns(clusters: string[], length: number): Generator<string> {
  for (let start = 0; start + length <= clusters.length; start++) yield clusters.slice(start, start + length).join("");
}

/** Each word; and each pair that punctuation joins, so that `RFA-0001` does not match an RFA with any 0001 in it. */
function* words(text: string): Generator<string> {
  for (const [joined] of text.replace(UNSPACED_RUN, " ").matchAll(JOINED_WORDS)) {
    const parts = joined.split(/[-_./:@]/).map((part) => part.slice(0, LONGEST_WORD));
    yield* parts;
    for (let index = 1; index < parts.length; index++) yield `${parts[index - 1]}-${parts[index]}`;
  }
}

/**
 * Thai is indexed as runs of clusters, not as a dictionary's words. A dictionary cuts the same letters differently
 * in a query and in a sentence, knows no names, and changes with Node's version.
 */
export function* termsOfContents(text: string): Generator<string> {
  yield* words(text);
  for (const [, start, end] of text.matchAll(BROKEN_WORD)) yield* words(`${start}${end} ${start}-${end}`);
  // A PDF breaks lines, and puts spaces, in the middle of Thai words.
  for (const [run] of text.replace(GAP_IN_RUN, "").matchAll(UNSPACED_RUN)) {
    const clusters = run.match(CLUSTER) ?? [];
    for (let length = 1; length <= MOST_CLUSTERS; length++) yield* clusterRuns(clusters, length);
  }
}

/** The terms that contents must all have to hold this word of a query. */
export function contentTermsOfWord(word: string): string[] {
  const runs = (word.match(UNSPACED_RUN) ?? []).flatMap((run) => {
    const clusters = run.match(CLUSTER) ?? [];
    return [...clusterRuns(clusters, Math.min(clusters.length, MOST_CLUSTERS))];
  });
  const all = [...new Set(words(word))];
  const paired = new Set(all.flatMap((term) => (term.includes("-") ? term.split("-") : [])));
  return [...new Set([...runs, ...all.filter((term) => !paired.has(term))])];
}
