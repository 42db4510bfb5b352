import { AMOUNT, plainAmount, singular, termsOfSought } from "../text/content-terms";
import { fold, foldInPlace, spellOut } from "../text/fold";
import { tidy } from "../text/tidy";
import { type Finder, finderOf, type Manner } from "./finder";
import { ringlessSpellings } from "./lost-ring";

/** A word or a quoted phrase of a query. */
export interface Sought {
  /** A description holds it if any of these is a part of it. */
  spellings: string[];
  /** A file may hold it if it has all the terms of any of these. */
  termSets: string[][];
  find: Finder;
}

const QUOTES = /[“”„«»＂]/g;
const PHRASE_OR_WORD = /"([^"]*)"|[^\s"]+/g;
/** What comes along when a word is copied out of a sentence. */
const LOOSE_ENDS = /^[,;:.!?*'‘’()[\]{}<>"#/฿$€£]+|[,;:.!?*'‘’()[\]{}<>"/฿]+$/g;
const HAS_WORD = /[\p{L}\p{N}]/u;
const WHOLE_AMOUNT = new RegExp(`^${AMOUNT.source}$`);
/** A shorter singular is a part of too many other words. */
const SHORTEST_SINGULAR = 4;

export const withoutLooseEnds = (text: string): string => text.replace(QUOTES, '"').replace(LOOSE_ENDS, "");

function soughtOf(typed: string, manner: Manner): Sought {
  const text = spellOut(foldInPlace(tidy(typed)));
  const [, whole, fraction] = (manner === "word" && WHOLE_AMOUNT.exec(text)) || [];
  const amount = whole && plainAmount(whole, fraction);
  const spellings = [fold(typed).replace(/\s+/g, " ").trim()];
  if (amount) spellings.push(amount, amount.replace(/(?<!\.\d*)\B(?=(?:\d{3})+(?!\d))/g, ","));
  if (manner === "word" && singular(text).length >= SHORTEST_SINGULAR) spellings.push(singular(text));
  const forms = new Set(amount ? [amount, text] : [text, ...ringlessSpellings(text)]);
  return {
    spellings: [...new Set(spellings)].filter(Boolean),
    termSets: [...forms].map((form) => termsOfSought(form, manner === "prefix")).filter((terms) => terms.length > 0),
    find: finderOf(text, manner, amount),
  };
}

/** Any text is a query: an odd quote is ignored, and so is punctuation that stands alone among words. */
export function parseQuery(query: string): Sought[] {
  const typed = new Map<string, Manner>();
  for (const [word, phrase] of query.replace(QUOTES, '"').matchAll(PHRASE_OR_WORD)) {
    const bare = withoutLooseEnds((phrase ?? word).trim());
    const isPrefix = /[a-z\d]\*$/i.test(phrase ?? word);
    if (HAS_WORD.test(bare)) typed.set(bare, isPrefix ? "prefix" : phrase === undefined ? "word" : "phrase");
  }
  if (typed.size === 0) for (const marks of query.split(/\s+/)) typed.set(marks, "phrase");
  return [...typed].map(([text, manner]) => soughtOf(text, manner)).filter(({ spellings }) => spellings.length > 0);
}

export const isDescribed = (description: string, { spellings }: Sought): boolean =>
  spellings.some((spelling) => description.includes(spelling));
