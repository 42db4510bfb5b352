import type { SQLWrapper } from "drizzle-orm";
import { and, desc, eq, isNotNull, isNull, sql } from "drizzle-orm";
import { z } from "zod";
import { documentReads, documents, documentTags } from "@/db/schema";
import type { ActorContext, SessionContext } from "@/server/guard/context";
import type { Listed } from "./list-documents";
import { loadListed } from "./list-documents";
import { pageOfStretches, stretchesInReach } from "./stretches";

export const suggestions = z.object({ types: z.array(z.string()), tags: z.array(z.string()) });

const OPENED = 5;
/** Suggestions come from so many of the newest documents that the caller can see. */
const SAMPLED = 2000;

export async function openedLately(ctx: SessionContext): Promise<Listed[]> {
  const rows = await ctx.db
    .select({ id: documentReads.documentId })
    .from(documentReads)
    .where(and(eq(documentReads.userId, ctx.actor.id), isNotNull(documentReads.openedAt)))
    .orderBy(desc(documentReads.openedAt))
    // Some may have gone out of reach since.
    .limit(4 * OPENED);
  return (
    await loadListed(
      ctx,
      rows.map(({ id }) => id),
    )
  )
    .filter(({ trashedAt }) => !trashedAt)
    .slice(0, OPENED);
}

/** The commonest first. */
export async function usedLately(ctx: ActorContext): Promise<z.input<typeof suggestions>> {
  const newest = pageOfStretches(await stretchesInReach(ctx), {
    wanted: isNull(documents.trashedAt),
    order: { sort: "created", descending: true },
    after: undefined,
    limit: SAMPLED,
  });
  async function valuesOf(value: SQLWrapper, table: SQLWrapper, key: SQLWrapper): Promise<string[]> {
    const [rows] =
      await ctx.db.execute(sql`select ${value} as value from (${newest}) as newest join ${table} on ${key} = newest.id
      where ${value} is not null group by ${value} order by count(*) desc, ${value} limit 100`);
    return (rows as unknown as { value: string }[]).map((row) => row.value);
  }
  return {
    types: await valuesOf(documents.type, documents, documents.id),
    tags: await valuesOf(documentTags.tag, documentTags, documentTags.documentId),
  };
}
