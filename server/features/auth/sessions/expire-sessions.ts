import { and, eq, isNull, lt } from "drizzle-orm";
import { challenges, knownDevices, links, sessions, signInFailures } from "@/db/schema";
import { isLive } from "@/server/guard/caller/lifetime";
import type { Context } from "@/server/guard/context";
import { endSession } from "./end-sessions";

const DAY_MS = 86_400_000;

/** Requests judge expiry for themselves. This records idle endings, and forgets what can no longer matter. */
export async function expireSessions(ctx: Context): Promise<void> {
  const now = ctx.now();
  const daysAgo = (days: number): Date => new Date(now.getTime() - days * DAY_MS);
  await ctx.db.delete(sessions).where(lt(sessions.expiresAt, now));
  await ctx.db.delete(challenges).where(lt(challenges.expiresAt, now));
  await ctx.db.delete(links).where(lt(links.expiresAt, now));
  await ctx.db.delete(signInFailures).where(lt(signInFailures.lastFailedAt, daysAgo(1)));
  await ctx.db.delete(knownDevices).where(lt(knownDevices.lastSeenAt, daysAgo(365)));
  const open = await ctx.db
    .select()
    .from(sessions)
    .where(and(isNull(sessions.endedAt), eq(sessions.client, "browser")));
  for (const session of open.filter((each) => !isLive({ ...ctx, now: () => now }, each))) {
    await endSession(ctx, session.id, { action: "SESSION_ENDED", details: { cause: "idle" } });
  }
}
