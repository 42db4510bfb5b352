import type { SQL } from "drizzle-orm";
import { and, eq, inArray, sql } from "drizzle-orm";
import { anyRow } from "@/db/any-row";
import { documentReads, documents, users } from "@/db/schema";
import type { ActorContext, SessionContext } from "@/server/guard/context";

/** For a row of `documents`: the caller has not opened it since it last changed. */
export function isUnread({ actor }: ActorContext): SQL {
  const { userId, documentId, seen } = documentReads;
  const hasRead = anyRow(
    sql`${documentReads} where ${userId} = ${actor.id} and ${documentId} = ${documents.id} and ${seen} >= ${documents.updatedAt}`,
  );
  return sql`(${documents.updatedAt} > coalesce((select read_up_to from ${users} where ${users.id} = ${actor.id}), '1000-01-01') and not ${hasRead})`;
}

export async function isUnreadNow(ctx: ActorContext, id: string): Promise<boolean> {
  return (await ctx.db.$count(documents, and(eq(documents.id, id), isUnread(ctx)))) > 0;
}

export async function noteRead(ctx: ActorContext, { id, updatedAt }: { id: string; updatedAt: Date }): Promise<void> {
  if (!ctx.actor.id) return;
  const read = { seen: updatedAt, openedAt: ctx.now() };
  await ctx.db
    .insert(documentReads)
    .values({ userId: ctx.actor.id, documentId: id, ...read })
    .onDuplicateKeyUpdate({ set: read });
}

/** In the transaction of a change that every reader can see. It becomes unread for all but whoever made it. */
export async function noteChanged(ctx: ActorContext, ids: string[]): Promise<void> {
  const named = inArray(documents.id, ids);
  await ctx.db
    .update(documents)
    .set({
      updatedAt: sql`greatest(cast(${ctx.now()} as datetime(3)), ${documents.updatedAt} + interval 1000 microsecond)`,
    })
    .where(named);
  if (!ctx.actor.id) return;
  await ctx.db.execute(sql`insert into ${documentReads} (user_id, document_id, seen)
    select ${ctx.actor.id}, id, updated_at from ${documents} where ${named} on duplicate key update seen = values(seen)`);
}

/** After a change that its maker made without opening the document. */
export async function noteUnread({ db, actor }: ActorContext, id: string): Promise<void> {
  await db
    .update(documentReads)
    .set({ seen: new Date(0) })
    .where(and(eq(documentReads.userId, actor.id ?? ""), eq(documentReads.documentId, id)));
}

export async function markAllRead(ctx: SessionContext): Promise<void> {
  await ctx.db.update(users).set({ readUpTo: ctx.now() }).where(eq(users.id, ctx.actor.id));
}
