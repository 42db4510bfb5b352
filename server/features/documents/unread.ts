import type { Placeholder, SQL } from "drizzle-orm";
import { and, eq, inArray, sql } from "drizzle-orm";
import { anyRow } from "@/db/any-row";
import { documentReads, documents, users } from "@/db/schema";
import type { ActorContext, SessionContext } from "@/server/guard/context";
import { preparedChange } from "@/server/guard/rows/prepared";

/** For a row of `documents`: this user has not opened it since it last changed. */
export function isUnreadBy(reader: string | null | Placeholder): SQL {
  const { userId, documentId, seen } = documentReads;
  const hasRead = anyRow(
    sql`${documentReads} where ${userId} = ${reader} and ${documentId} = ${documents.id} and ${seen} >= ${documents.updatedAt}`,
  );
  return sql`(${documents.updatedAt} > coalesce((select read_up_to from ${users} where ${users.id} = ${reader}), '1000-01-01') and not ${hasRead})`;
}

export async function isUnreadNow(ctx: ActorContext, id: string): Promise<boolean> {
  return (await ctx.db.$count(documents, and(eq(documents.id, id), isUnreadBy(ctx.actor.id)))) > 0;
}

const markRead = preparedChange((db) => {
  const { placeholder } = sql;
  return db
    .insert(documentReads)
    .values({
      userId: placeholder("userId"),
      documentId: placeholder("id"),
      seen: placeholder("seen"),
      openedAt: placeholder("now"),
    })
    .onDuplicateKeyUpdate({ set: { seen: sql`values(seen)`, openedAt: sql`values(opened_at)` } });
});

export async function noteRead(ctx: ActorContext, { id, updatedAt }: { id: string; updatedAt: Date }): Promise<void> {
  if (ctx.actor.id) await markRead(ctx.db, { userId: ctx.actor.id, id, seen: updatedAt, now: ctx.now() });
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
