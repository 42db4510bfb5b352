import { singular, UNSPACED } from "../text/content-terms";
import { isSameWord, vowelPattern } from "./lost-ring";

// A pattern takes only letters, marks and digits from the query, and repeats nothing that can match in two ways.

/** A `word` also matches its plural. The last word of a `prefix` may go on. */
export type Manner = "word" | "phrase" | "prefix";

export interface Span {
  start: number;
  end: number;
}

/** The first `most` matches in a text that `foldInPlace` has folded. */
export type Finder = (folded: string, most?: number) => Span[];

const kinds = {
  unspaced: new RegExp(`^[${UNSPACED}]`, "u"),
  digits: /^\p{N}/u,
  letters: new RegExp(String.raw`^(?![${UNSPACED}])[\p{L}\p{M}]`, "u"),
};
const PIECES = new RegExp(String.raw`([${UNSPACED}]+|\p{N}+|(?:(?![${UNSPACED}])[\p{L}\p{M}])+)`, "u");
const BETWEEN_WORDS = String.raw`[^\p{L}\p{N}\p{M}]`;
const JOINERS = "-_./:@'";
const SPELT_OUT: Record<string, string> = { ss: "ß", ae: "æ", oe: "œ" };
const HYPHENATION = String.raw`(?:-\n)?`;

function lettersPattern(word: string): string {
  return (word.match(/ss|ae|oe|./gu) ?? [])
    .map((unit) => (SPELT_OUT[unit] ? `(?:${[...unit].join(HYPHENATION)}|${SPELT_OUT[unit]})` : unit))
    .join(HYPHENATION);
}

function piecePattern(piece: string): string {
  if (kinds.digits.test(piece)) return piece;
  if (kinds.letters.test(piece)) return lettersPattern(piece);
  return [...piece].map((letter, at, all) => vowelPattern(letter, all[at - 1]) ?? letter).join(String.raw`\s?`);
}

function gapPattern(before: string, typed: string, after: string): string {
  const isUnspaced = kinds.unspaced.test(before) || kinds.unspaced.test(after);
  if (/\s/.test(typed)) return `${BETWEEN_WORDS}{${isUnspaced ? 0 : 1},8}`;
  if (isUnspaced) return typed ? `${BETWEEN_WORDS}{1,3}` : String.raw`\s?`;
  const joiner = typed.length === 1 ? JOINERS.indexOf(typed) : -1;
  if (typed && joiner < 0) return `${BETWEEN_WORDS}{1,3}`;
  const digits = [before, after].filter((piece) => kinds.digits.test(piece)).length;
  // 1.5 is not 1/5.
  return String.raw`(?:[${digits === 2 ? JOINERS[joiner] : JOINERS}](?:\n|(?<=[-/]) )?)${digits === 1 ? "?" : ""}`;
}

function pluralPattern(word: string): string {
  const stem = singular(word);
  const forms = [`${stem.slice(0, -1)}ies`, `${stem}es`, `${stem}s`, `${stem}e`, stem];
  return forms
    .filter((form) => form === word || singular(form) === stem)
    .map(lettersPattern)
    .join("|");
}

function amountPattern(amount: string, typed: string): string {
  const [whole = "", fraction] = amount.split(".");
  const grouped = whole.replace(/\B(?=(?:\d{3})+$)/g, ",?");
  if (fraction) return String.raw`${grouped}\.${fraction}0*`;
  return typed.includes(".") ? String.raw`${grouped}(?:\.0+|(?!\.\d))` : grouped;
}

function goesOn(piece: string, neighbour: string, inCluster: RegExp): boolean {
  if (kinds.unspaced.test(piece)) return inCluster.test(neighbour);
  return (kinds.digits.test(piece) ? kinds.digits : kinds.letters).test(neighbour);
}

/** Without commas of its own it may be a cell of a CSV file. */
function isInLargerAmount(text: string, start: number, end: number): boolean {
  return (
    text.slice(start, end).includes(",") &&
    (/\d,$/.test(text.slice(Math.max(start - 2, 0), start)) || /^,\d{3}(?!\d)/.test(text.slice(end, end + 5)))
  );
}

export function finderOf(text: string, manner: Manner, amount?: string): Finder {
  // Pieces and the gaps between them, by turns.
  const parts = text.split(PIECES).slice(1, -1);
  const [first, last] = [parts[0], parts.at(-1)];
  if (!first || !last) return () => [];
  const exact = parts.map((part, at) =>
    at % 2 ? gapPattern(parts[at - 1] ?? "", part, parts[at + 1] ?? "") : piecePattern(part),
  );
  const hasPlural = manner === "word" && parts.length === 1 && kinds.letters.test(first);
  const pattern = new RegExp(
    amount ? amountPattern(amount, text) : hasPlural ? pluralPattern(first) : exact.join(""),
    "gu",
  );
  const hasRing = /[าำ]/.test(text);
  return (folded, most = 1) => {
    const spans: Span[] = [];
    pattern.lastIndex = 0;
    for (let match = pattern.exec(folded); match; match = spans.length < most ? pattern.exec(folded) : null) {
      const start = match.index;
      let end = pattern.lastIndex;
      if (manner === "prefix") while (goesOn(last, folded.charAt(end), /\p{M}/u)) end++;
      const isInWord =
        goesOn(first, folded.charAt(start - 1), /[เ-ไ]/) || goesOn(last, folded.charAt(end), /[\p{M}ะาำๅ]/u);
      if (
        isInWord ||
        (amount && isInLargerAmount(folded, start, end)) ||
        (hasRing && !isSameWord(text, folded, start, end))
      )
        pattern.lastIndex = start + (first.codePointAt(0) === first.charCodeAt(0) ? 1 : 2);
      else spans.push({ start, end });
    }
    return spans;
  };
}
