import { sql } from "drizzle-orm";
import { searchIndex, searchPostings } from "@/db/schema";
import { BLOCK_SLOTS, SlotSet } from "./index/slots";
import type { TermHasher } from "./index/term-hash";
import type { Posting } from "./index/write-postings";
import { contentTermsOfWord } from "./text/content-terms";
import { descriptionTermsOfWord } from "./text/description";
import type { Reader } from "./timed-reader";

export interface Candidates {
  /** How many slots have been handed out. */
  slots: number;
  /** The documents that may hold every word, in their descriptions or their contents. */
  possible: SlotSet;
  /** For each word, its terms in a file, and the documents whose files hold those between them. */
  words: { word: string; terms: number[]; inContents: SlotSet }[];
}

/** So one statement returns 2 MiB at most. */
const BLOCKS_AT_ONCE = 32;
const TERMS_AT_ONCE = 4;

/** Those of `among` that have every term. Blocks in which none is left are not read again. */
async function havingAll(read: Reader, among: SlotSet, terms: number[]): Promise<SlotSet> {
  let left = among;
  for (let first = 0; first < terms.length; first += TERMS_AT_ONCE) {
    const blocks = left.blocks();
    const holders = new Map(terms.slice(first, first + TERMS_AT_ONCE).map((term) => [term, among.emptied()]));
    for (let start = 0; start < blocks.length; start += BLOCKS_AT_ONCE) {
      const some = sql.raw(blocks.slice(start, start + BLOCKS_AT_ONCE).join());
      const rows = await read<Posting>(sql`select block, term, slots from ${searchPostings} force index (primary)
        where block in (${some}) and term in ${[...holders.keys()]}`);
      for (const { block, term, slots } of rows) holders.get(term)?.addPacked(block, slots);
    }
    for (const holding of holders.values()) left = left.and(holding);
  }
  return left;
}

export async function findCandidates(read: Reader, hash: TermHasher, words: string[]): Promise<Candidates> {
  const [{ slots } = { slots: 0 }] = await read<{ slots: number }>(sql`select next_slot as slots from ${searchIndex}`);
  const blocks = Math.ceil(slots / BLOCK_SLOTS);
  let possible = SlotSet.all(blocks);
  const found: Candidates["words"] = [];
  // The longest is likely the rarest.
  for (const word of words.toSorted((a, b) => b.length - a.length)) {
    const ofContents = contentTermsOfWord(word).map((term) => hash("contents", term));
    const ofDescription = descriptionTermsOfWord(word).map((term) => hash("description", term));
    const inContents = ofContents.length > 0 ? await havingAll(read, possible, ofContents) : SlotSet.none(blocks);
    possible = inContents.or(await havingAll(read, possible.without(inContents), ofDescription));
    found.push({ word, terms: ofContents, inContents });
  }
  return {
    slots,
    possible,
    words: found.map((each) => ({ ...each, inContents: each.inContents.and(possible) })),
  };
}
