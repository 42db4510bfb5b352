import { fold } from "./fold";

export interface Described {
  number: string;
  title: string;
  tags: readonly string[];
}

/** What a query's words are looked for in, as substrings. */
export function descriptionOf({ number, title, tags }: Described): string {
  return [number, title, ...tags].map(fold).join("\n");
}

const SHORTEST_PIECE = 2;
const LONGEST_PIECE = 4;

/** Every piece of two to four characters. Three digits would narrow a register's numbers too little. */
export function termsOfDescription(description: string): Set<string> {
  const terms = new Set<string>();
  for (const word of description.split(/\s+/)) {
    for (let length = SHORTEST_PIECE; length <= LONGEST_PIECE; length++) {
      for (let start = 0; start + length <= word.length; start++) terms.add(word.slice(start, start + length));
    }
  }
  return terms;
}

/** Pieces that cover the word. They only narrow the search: the description itself has the last say. */
export function descriptionTermsOfWord(word: string): string[] {
  if (word.length < SHORTEST_PIECE) return [];
  const terms = new Set([word.slice(-LONGEST_PIECE)]);
  for (let start = 0; start + LONGEST_PIECE < word.length; start += LONGEST_PIECE - 1)
    terms.add(word.slice(start, start + LONGEST_PIECE));
  return [...terms];
}
