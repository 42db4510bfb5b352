import { tidy } from "./tidy";

export interface TextPlace {
  /** From 1, in the kinds of file that have pages. */
  page?: number;
  /** The name of the attachment, or of the file in a ZIP, that it is from. */
  within?: string;
}

/** Tidy text: a page, or a stretch of a longer text. */
export interface TextPart extends TextPlace {
  text: string;
}

/** A search decrypts a part whole, and finds no phrase across two. */
export const PART_LENGTH = 8000;

function cutFrom(text: string): number {
  const head = text.slice(0, PART_LENGTH);
  const gap = ["\n", "| ", " "].map((mark) => head.lastIndexOf(mark) + 1).find((at) => at > PART_LENGTH / 2);
  return gap ?? PART_LENGTH;
}

/** Cuts full parts off a text, and leaves the rest for more text to join. */
export function fullParts(text: string): { full: string[]; rest: string } {
  const full: string[] = [];
  let rest = text;
  while (rest.length > PART_LENGTH) {
    const cut = cutFrom(rest);
    full.push(rest.slice(0, cut));
    rest = rest.slice(cut);
  }
  return { full, rest };
}

export function partsOf(text: string, place: TextPlace = {}): TextPart[] {
  const { full, rest } = fullParts(text);
  return [...full, rest]
    .map((each) => ({ ...place, text: tidy(each) }))
    .filter((part) => /[\p{L}\p{N}]/u.test(part.text));
}
