import { and, eq, isNull } from "drizzle-orm";
import { apiTokens, sessions } from "@/db/schema";
import { AppError } from "@/server/platform/errors/app-error";
import type { User } from "../actor";
import type { Context, SessionContext } from "../context";
import type { SessionRow } from "../session";

/** Activity is written at most this often. */
const ACTIVITY_STEP_MS = 5000;

/** When the session ends unless the user does something; null if it has no idle limit. */
function idleDeadline(ctx: Context, session: SessionRow): Date | null {
  if (session.client === "api" || (session.remembered && ctx.settings.ALLOW_KEEP_SIGNED_IN)) return null;
  return new Date(session.lastActiveAt.getTime() + ctx.settings.SESSION_IDLE_MINUTES * 60_000);
}

export function isLive(ctx: Context, session: SessionRow): boolean {
  const now = ctx.now();
  const deadline = idleDeadline(ctx, session);
  return session.endedAt === null && session.expiresAt > now && (deadline === null || deadline > now);
}

export function maySpeakFor(user: User, { id, era }: SessionRow): boolean {
  return user.active && (era === user.sessionEra || id === user.keptSessionId);
}

/** For long work, during which the token may expire; the session must not have been ended. */
export async function requireUnended(ctx: SessionContext): Promise<void> {
  const { id, token, user } = ctx.session;
  const [lives] = await (token
    ? ctx.db.select().from(apiTokens).where(eq(apiTokens.id, id))
    : ctx.db
        .select()
        .from(sessions)
        .where(and(eq(sessions.id, id), isNull(sessions.endedAt))));
  if (!lives) throw new AppError("SESSION_ENDED", { denied: { user } });
}

export async function noteActivity(ctx: SessionContext): Promise<void> {
  const { session } = ctx;
  const now = ctx.now();
  if (session.token || now.getTime() - session.lastActiveAt.getTime() < ACTIVITY_STEP_MS) return;
  session.lastActiveAt = now;
  await ctx.db
    .update(sessions)
    .set({ lastActiveAt: now })
    .where(and(eq(sessions.id, session.id), isNull(sessions.endedAt)));
  ctx.sessionCache.forget(session.id);
}

/** In seconds, so that a browser with a wrong clock still warns in time. */
export function timeLeft(ctx: SessionContext): { idleSeconds: number | null } {
  const deadline = idleDeadline(ctx, ctx.session);
  return { idleSeconds: deadline && Math.floor((deadline.getTime() - ctx.now().getTime()) / 1000) };
}
