import { and, eq } from "drizzle-orm";
import { refreshTokens, sessions, users } from "@/db/schema";
import { countCall } from "@/server/guard/caller/count-call";
import { isLive, maySpeakFor } from "@/server/guard/caller/lifetime";
import { type Context, inTransaction } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { sha256 } from "@/server/platform/crypto/secrets";
import { AppError } from "@/server/platform/errors/app-error";
import { endSessions } from "./end-sessions";
import { type Issued, signRefreshToken, storeRefreshToken, withAccessToken } from "./open-session";

const GRACE_MS = 10_000;

export async function refreshSession(ctx: Context, token: string): Promise<Issued> {
  // The grace counts to the request's arrival, however long it then waits for the row.
  const arrived = ctx.now();
  const claims = await ctx.tokens.verify("refresh", token, arrived);
  await countCall(ctx, typeof claims === "string" ? undefined : claims.sub);
  if (typeof claims === "string") throw new AppError(claims === "expired" ? "SESSION_ENDED" : "UNAUTHENTICATED");

  const issued = await inTransaction(ctx, async (tx) => {
    const [session] = await tx.db.select().from(sessions).where(eq(sessions.id, claims.sid)).for("update");
    const [user] = await tx.db.select().from(users).where(eq(users.id, claims.sub));
    const presented = and(eq(refreshTokens.tokenId, claims.jti), eq(refreshTokens.tokenHash, sha256(token)));
    const [stored] = await tx.db.select().from(refreshTokens).where(presented);
    if (!session || !stored || !user || !maySpeakFor(user, session) || !isLive(tx, session)) return undefined;
    const event = { user, ...aboutUser(user), details: { session: session.id } };

    if (!stored.spentAt) {
      await tx.db.update(refreshTokens).set({ isRevoked: true, spentAt: tx.now() }).where(presented);
      if (session.client === "api")
        await tx.db.update(sessions).set({ lastActiveAt: tx.now() }).where(eq(sessions.id, session.id));
      await record(tx, { action: "TOKEN_REFRESHED", ...event });
      return withAccessToken(tx, user, session, await storeRefreshToken(tx, session));
    }
    if (arrived.getTime() - stored.spentAt.getTime() > GRACE_MS) {
      await endSessions(tx, [session.id]);
      await record(tx, { action: "TOKEN_REUSED", ...event });
      return undefined;
    }
    // Racers all get the session's one live token, signed again. With a token each, a thief among them
    // would own a chain of his own, which no later reuse would expose.
    const [live] = await tx.db
      .select()
      .from(refreshTokens)
      .where(and(eq(refreshTokens.sessionId, session.id), eq(refreshTokens.isRevoked, false)));
    return live && withAccessToken(tx, user, session, await signRefreshToken(tx, session, live));
  });
  if (issued) return issued;
  ctx.sessionCache.forget(claims.sid);
  throw new AppError("SESSION_ENDED");
}
