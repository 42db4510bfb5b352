import { z } from "zod";
import { foldInPlace } from "../text/fold";
import type { Span } from "./finder";
import type { Sought } from "./parse-query";

export const snippet = z.object({
  /** Plain text, never markup. */
  snippet: z.string(),
  /** Where the query's words are in it, in UTF-16 units, in order. */
  marks: z.array(z.object({ start: z.number(), end: z.number() })),
});

export type Snippet = z.output<typeof snippet>;

const LEAD = 50;
const LENGTH = 180;
const NEAR = 15;
const MOST_WEIGHED = 10;

/** At a space if one is near, and never between a letter and its marks. */
function cutNear(text: string, at: number, step: 1 | -1): number {
  if (at <= 0 || at >= text.length) return Math.min(Math.max(at, 0), text.length);
  for (let far = 0; far < NEAR; far++)
    if (/\s/.test(text.charAt(at + far * step))) return at + far * step + (step + 1) / 2;
  let cut = at;
  while (cut > at - NEAR && (/[\p{M}ะาำ\udc00-\udfff]/u.test(text.charAt(cut)) || /[เ-ไ]/.test(text.charAt(cut - 1))))
    cut--;
  return Math.max(cut, 0);
}

/** The stretch of a tidy text in which the most of the words meet. `found` has each word's matches. */
export function snippetOf(text: string, found: Span[][]): Snippet {
  const all = found.flat().sort((a, b) => a.start - b.start || b.end - a.end);
  const wordsNear = ({ start }: Span): number =>
    found.filter((spans) => spans.some((span) => span.start >= start && span.end <= start + LENGTH - LEAD - NEAR))
      .length;
  const best = all.toSorted((a, b) => wordsNear(b) - wordsNear(a))[0] ?? { start: 0, end: 0 };
  const from = cutNear(text, best.start - LEAD, 1);
  const to = Math.max(cutNear(text, from + LENGTH, -1), Math.min(best.end, from + 2 * LENGTH));
  const opening = from > 0 ? "…" : "";
  const shift = opening.length - from;
  const marks: Span[] = [];
  for (const { start, end } of all)
    if (start >= from && end <= to && start + shift >= (marks.at(-1)?.end ?? 0))
      marks.push({ start: start + shift, end: end + shift });
  return { snippet: opening + text.slice(from, to).replaceAll("\n", " ") + (to < text.length ? "…" : ""), marks };
}

export function snippetOfContents(text: string, query: Sought[], folded = foldInPlace(text)): Snippet {
  return snippetOf(
    text,
    query.map(({ find }) => find(folded, MOST_WEIGHED)),
  );
}

/** In a number, a title or a tag, any part counts. */
export function snippetOfDescription(text: string, query: Sought[]): Snippet {
  const folded = foldInPlace(text);
  const spansOf = (spelling: string): Span[] => {
    const start = folded.indexOf(spelling);
    return start < 0 ? [] : [{ start, end: start + spelling.length }];
  };
  return snippetOf(
    text,
    query.map(({ spellings }) => spellings.flatMap(spansOf)),
  );
}
