import { eq } from "drizzle-orm";
import { documentTags } from "@/db/schema";
import type { Context } from "@/server/guard/context";

export async function addTags(ctx: Context, documentId: string, tags: readonly string[]): Promise<void> {
  if (tags.length === 0) return;
  await ctx.db
    .insert(documentTags)
    .values(tags.map((tag) => ({ documentId, tag })))
    .onDuplicateKeyUpdate({ set: { documentId } });
}

/** Returns them as they are stored: in order, and once each, whatever their case. */
export async function replaceTags(ctx: Context, documentId: string, tags: readonly string[]): Promise<string[]> {
  await ctx.db.delete(documentTags).where(eq(documentTags.documentId, documentId));
  await addTags(ctx, documentId, tags);
  const stored = await ctx.db
    .select()
    .from(documentTags)
    .where(eq(documentTags.documentId, documentId))
    .orderBy(documentTags.tag);
  return stored.map(({ tag }) => tag);
}
