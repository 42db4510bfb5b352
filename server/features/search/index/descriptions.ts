import { eq, inArray, isNull, type SQL, sql } from "drizzle-orm";
import { documents, documentTags, searchIndex } from "@/db/schema";
import { type Context, inTransaction } from "@/server/guard/context";
import { type Described, descriptionOf, termsOfDescription } from "../text/description";
import { prepareIndex } from "./format";
import { BLOCK_SLOTS, blockOf, packSlots } from "./slots";
import { termHasher } from "./term-hash";
import { addPostings, addTerms, removeSlots } from "./write-postings";

const DOCUMENTS_AT_ONCE = 200;

/** In a transaction. Gives slots to documents that have none, and returns how many. */
async function admitBatch(ctx: Context): Promise<number> {
  const [index] = await ctx.db.select().from(searchIndex).for("update");
  if (!index) return 0;
  const { nextSlot } = index;
  const batch = await ctx.db
    .select({ id: documents.id, number: documents.number, title: documents.title, kept: documents.kept })
    .from(documents)
    .where(isNull(documents.searchSlot))
    .orderBy(documents.id)
    .limit(Math.min(DOCUMENTS_AT_ONCE, BLOCK_SLOTS - (nextSlot % BLOCK_SLOTS)))
    .for("update", { skipLocked: true });
  if (batch.length === 0) return 0;
  const ids = batch.map(({ id }) => id);
  const tagged = await ctx.db
    .select()
    .from(documentTags)
    .where(inArray(documentTags.documentId, ids))
    .orderBy(documentTags.tag);
  const descriptions = batch.map((document) => {
    const tags = tagged.filter(({ documentId }) => documentId === document.id).map(({ tag }) => tag);
    return document.kept ? descriptionOf({ ...document, tags }) : "";
  });

  const holders = new Map<string, number[]>();
  descriptions.forEach((description, offset) => {
    for (const term of termsOfDescription(description)) {
      const slots = holders.get(term) ?? [];
      slots.push(nextSlot + offset);
      holders.set(term, slots);
    }
  });
  const hash = await termHasher(ctx);
  const block = blockOf(nextSlot);
  await addPostings(
    ctx,
    Array.from(holders, ([term, slots]) => ({ block, term: hash("description", term), slots: packSlots(slots) })),
  );
  const place: SQL = sql`field(${documents.id}, ${sql.join(ids, sql`, `)})`;
  await ctx.db
    .update(documents)
    .set({
      searchSlot: sql`${nextSlot - 1} + ${place}`,
      searchText: sql`elt(${place}, ${sql.join(descriptions, sql`, `)})`,
    })
    .where(inArray(documents.id, ids));
  await ctx.db.update(searchIndex).set({ nextSlot: nextSlot + batch.length });
  return batch.length;
}

/** Until this has run, a search reads a new document's description directly. So creating one waits for no index. */
export async function indexNewDocuments(ctx: Context, stopped?: AbortSignal): Promise<void> {
  await prepareIndex(ctx);
  const [waiting] = await ctx.db
    .select({ id: documents.id })
    .from(documents)
    .where(isNull(documents.searchSlot))
    .limit(1);
  while (waiting && !stopped?.aborted && (await inTransaction(ctx, admitBatch)) > 0);
}

/** Locks the document. */
export async function slotOf(ctx: Context, id: string): Promise<number | null> {
  const [found] = await ctx.db
    .select({ slot: documents.searchSlot })
    .from(documents)
    .where(eq(documents.id, id))
    .for("update");
  return found?.slot ?? null;
}

/** The old description's terms stay. They cost a search one comparison, and removing them would read a whole block. */
export async function describeAnew(ctx: Context, id: string, described: Described): Promise<void> {
  const searchText = descriptionOf(described);
  const slot = await slotOf(ctx, id);
  await ctx.db.update(documents).set({ searchText }).where(eq(documents.id, id));
  if (slot === null) return;
  const hash = await termHasher(ctx);
  await addTerms(
    ctx,
    slot,
    Array.from(termsOfDescription(searchText), (term) => hash("description", term)),
  );
}

/** In the transaction that holds and purges them. */
export async function forgetDocuments(ctx: Context, ids: string[]): Promise<void> {
  const rows = await ctx.db
    .select({ slot: documents.searchSlot })
    .from(documents)
    .where(inArray(documents.id, ids))
    .for("update");
  await ctx.db.update(documents).set({ searchText: "" }).where(inArray(documents.id, ids));
  await removeSlots(
    ctx,
    rows.flatMap(({ slot }) => slot ?? []),
  );
}
