import { and, eq, inArray, isNull } from "drizzle-orm";
import { apiTokens, refreshTokens, sessions, users } from "@/db/schema";
import { lockUser } from "@/server/features/accounts/find-user";
import { type Context, inTransaction } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { type AuditEvent, record } from "@/server/guard/record/record";

/** Call it in a transaction, and clear the session cache once that has committed. */
export async function endSessions(ctx: Context, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await ctx.db.update(sessions).set({ endedAt: ctx.now() }).where(inArray(sessions.id, ids));
  await ctx.db.update(refreshTokens).set({ isRevoked: true }).where(inArray(refreshTokens.sessionId, ids));
}

export async function endSessionsOf(ctx: Context, userId: string, except?: string): Promise<void> {
  // A sign-in that is under way either finishes first and is ended here, or waits and sees what has changed.
  const { sessionEra = 0 } = (await lockUser(ctx, userId)) ?? {};
  await ctx.db
    .update(users)
    .set({ sessionEra: sessionEra + 1, keptSessionId: except ?? null })
    .where(eq(users.id, userId));
  const open = await ctx.db
    .select({ id: sessions.id })
    .from(sessions)
    .where(and(eq(sessions.userId, userId), isNull(sessions.endedAt)));
  await endSessions(
    ctx,
    open.map(({ id }) => id).filter((id) => id !== except),
  );
}

/** For an account that may have been in other hands, which could have made a token. */
export async function endSessionsAndTokens(ctx: Context, userId: string): Promise<void> {
  await endSessionsOf(ctx, userId);
  await ctx.db.delete(apiTokens).where(eq(apiTokens.userId, userId));
}

/** Ends one session and records why. A session that has ended already is left as it is. */
export async function endSession(ctx: Context, id: string, why: Pick<AuditEvent, "action" | "details">): Promise<void> {
  await inTransaction(ctx, async (tx) => {
    const [session] = await tx.db.select().from(sessions).where(eq(sessions.id, id)).for("update");
    if (!session || session.endedAt) return;
    const [owner] = await tx.db.select().from(users).where(eq(users.id, session.userId));
    if (!owner) return;
    await endSessions(tx, [id]);
    const user = tx.actor ? undefined : owner;
    await record(tx, { action: why.action, user, ...aboutUser(owner), details: { session: id, ...why.details } });
  });
  ctx.sessionCache.forget(id);
}
