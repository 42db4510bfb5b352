import { BLOCK_SLOTS, blockOf, packSlots } from "@/server/features/search/index/slots";
import { termHasher } from "@/server/features/search/index/term-hash";
import { termsOfContents } from "@/server/features/search/text/content-terms";
import { descriptionOf, termsOfDescription } from "@/server/features/search/text/description";
import { partsOf } from "@/server/features/search/text/parts";
import { tidy } from "@/server/features/search/text/tidy";
import { addKeptFiles } from "@/tests/support/kept-files";
import { growDocuments } from "./large-site";
import { contentsOf, describe } from "./site-text";

/** Blocks whose contents are generated. Later blocks repeat them, which SQL does far sooner. */
const ORIGINAL_BLOCKS = 2;
const REPEATS_AFTER = ORIGINAL_BLOCKS * BLOCK_SLOTS;

/** Writes what the indexer would: `termsOf` gives each slot's terms. */
async function writeBlock(site, source, slots, termsOf) {
  const hash = await termHasher(site.runtime);
  const holders = new Map();
  for (const slot of slots) {
    for (const term of termsOf(slot)) {
      if (!holders.get(term)?.push(slot)) holders.set(term, [slot]);
    }
  }
  const rows = Array.from(holders, ([term, holding]) => [hash(source, term), packSlots(holding).toString("hex")])
    .sort(([a], [b]) => a - b)
    .map(([term, hex]) => `(${blockOf(slots[0])},${term},x'${hex}')`);
  for (let start = 0; start < rows.length; start += 20_000) {
    await site.sql(`insert into search_postings values ${rows.slice(start, start + 20_000)}
      on duplicate key update slots = concat(slots, values(slots))`);
  }
}

const slotsFrom = (first, end) => Array.from({ length: end - first }, (_, index) => first + index);

function writeContents(site, block) {
  if (block >= ORIGINAL_BLOCKS) {
    const copy = "insert into search_postings select ?, term, slots from bench_contents where block = ?";
    return site.sql(copy, [block, block % ORIGINAL_BLOCKS]);
  }
  const slots = slotsFrom(block * BLOCK_SLOTS, (block + 1) * BLOCK_SLOTS);
  const termsOf = (slot) => new Set(termsOfContents(tidy(contentsOf(slot))));
  return writeBlock(site, "contents", slots, termsOf).then(() =>
    site.sql("insert into bench_contents select * from search_postings where block = ? and term >= 0", [block]),
  );
}

/** Adds documents as `growDocuments` does, with a file each, its kept text, and its terms in the search index. */
export async function growSearchable(site, from, total) {
  await site.sql("create table if not exists bench_contents like search_postings");
  const descriptions = [];
  await growDocuments(site, total, (index, contract, turn) => {
    const described = describe(index, contract, turn);
    descriptions[index] = descriptionOf({ ...described, tags: [] });
    return { ...described, search_text: descriptions[index] };
  });
  for (let first = from; first < total; first = (blockOf(first) + 1) * BLOCK_SLOTS) {
    const slots = slotsFrom(first, Math.min(total, (blockOf(first) + 1) * BLOCK_SLOTS));
    await writeBlock(site, "description", slots, (slot) => termsOfDescription(descriptions[slot]));
    if (first % BLOCK_SLOTS === 0) await writeContents(site, blockOf(first));
  }
  await site.sql(
    "insert into revisions (id, document_id, label, created_at) select search_slot + 1, id, 'A', created_at from documents where search_slot >= ?",
    [from],
  );
  const texts = [];
  const textOf = ({ id }) => {
    const slot = (id - 1) % REPEATS_AFTER;
    texts[slot] ??= partsOf(contentsOf(slot), { page: 1 });
    return texts[slot];
  };
  await addKeptFiles(
    site,
    slotsFrom(from, total).map((slot) => ({ id: slot + 1 })),
    textOf,
  );
  await site.sql("analyze table search_postings, revisions, files, file_texts");
}
