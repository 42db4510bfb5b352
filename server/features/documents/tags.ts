import { eq, sql } from "drizzle-orm";
import { documentTags } from "@/db/schema";
import type { Context } from "@/server/guard/context";

export async function addTags(ctx: Context, tagged: readonly { id: string; tags: readonly string[] }[]): Promise<void> {
  const rows = tagged.flatMap(({ id, tags }) => tags.map((tag) => ({ documentId: id, tag })));
  if (rows.length === 0) return;
  await ctx.db
    .insert(documentTags)
    .values(rows)
    .onDuplicateKeyUpdate({ set: { tag: sql`${documentTags.tag}` } });
}

/** Returns them as they are stored: in order, and once each, whatever their case. */
export async function replaceTags(ctx: Context, documentId: string, tags: readonly string[]): Promise<string[]> {
  await ctx.db.delete(documentTags).where(eq(documentTags.documentId, documentId));
  await addTags(ctx, [{ id: documentId, tags }]);
  const stored = await ctx.db
    .select()
    .from(documentTags)
    .where(eq(documentTags.documentId, documentId))
    .orderBy(documentTags.tag);
  return stored.map(({ tag }) => tag);
}
