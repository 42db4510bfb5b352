import { sql } from "drizzle-orm";
import { searchIndex, searchPostings } from "@/db/schema";
import { BLOCK_SLOTS, SlotSet } from "./index/slots";
import type { TermHasher, TermSource } from "./index/term-hash";
import type { Posting } from "./index/write-postings";
import type { Sought } from "./query/parse-query";
import { descriptionTermsOfWord } from "./text/description";
import type { Reader } from "./timed-reader";

/** The documents that may hold a word, by where. */
export interface Holders {
  sought: Sought;
  description: SlotSet;
  name: SlotSet;
  contents: SlotSet;
}

export interface Candidates {
  /** How many slots have been handed out. */
  slots: number;
  /** The documents that may hold every word, wherever. */
  possible: SlotSet;
  words: Holders[];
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

export async function findCandidates(
  read: Reader,
  hash: TermHasher,
  query: Sought[],
  sources: readonly TermSource[],
): Promise<Candidates> {
  const [{ slots } = { slots: 0 }] = await read<{ slots: number }>(sql`select next_slot as slots from ${searchIndex}`);
  let possible = SlotSet.all(Math.ceil(slots / BLOCK_SLOTS));

  async function havingAny(source: TermSource, termSets: string[][]): Promise<SlotSet> {
    let found = possible.emptied();
    for (const terms of sources.includes(source) ? termSets : [])
      found = found.or(
        await havingAll(
          read,
          possible.without(found),
          terms.map((term) => hash(source, term)),
        ),
      );
    return found;
  }

  const words: Holders[] = [];
  // The longest is likely the rarest.
  for (const sought of query.toSorted((a, b) => (b.spellings[0]?.length ?? 0) - (a.spellings[0]?.length ?? 0))) {
    const description = await havingAny(
      "description",
      sought.spellings.map((spelling) => spelling.split(" ").flatMap(descriptionTermsOfWord)),
    );
    const [name, contents] = [await havingAny("name", sought.termSets), await havingAny("contents", sought.termSets)];
    possible = description.or(name).or(contents);
    words.push({ sought, description, name, contents });
  }
  return { slots, possible, words };
}
