import { eq, isNotNull, ne, sql } from "drizzle-orm";
import { documents, files, searchIndex, searchPostings } from "@/db/schema";
import { type Context, inTransaction } from "@/server/guard/context";

/** Raise it with any change to folding, terms, hashing or packing. The index is then built again. */
const INDEX_FORMAT = 2;

/** Makes the index, or empties one of another format and puts all that it held back in the queue, to be indexed from the kept text. */
export async function prepareIndex(ctx: Context): Promise<void> {
  const [found] = await ctx.db.select().from(searchIndex);
  if (found?.format === INDEX_FORMAT) return;
  const empty = { id: 1, format: INDEX_FORMAT, nextSlot: 0 };
  await ctx.db.insert(searchIndex).ignore().values(empty);
  await inTransaction(ctx, async ({ db }) => {
    const [locked] = await db.select().from(searchIndex).for("update");
    if (locked?.format === INDEX_FORMAT) return;
    await db.update(documents).set({ searchSlot: null }).where(isNotNull(documents.searchSlot));
    await db
      .update(files)
      .set({ keptState: sql`${files.textState}` })
      .where(ne(files.textState, "waiting"));
    await db.update(files).set({ textState: "waiting" }).where(isNotNull(files.keptState));
    await db.delete(searchPostings);
    await db.update(searchIndex).set(empty).where(eq(searchIndex.id, 1));
  });
}

/** `prepareIndex` then takes it for one of another format. */
export async function discardIndex(ctx: Context): Promise<void> {
  await ctx.db.update(searchIndex).set({ format: 0 });
}
