import { and, eq, isNull, lt, or } from "drizzle-orm";
import { apiTokens } from "@/db/schema";
import { isPermission } from "@/domain/permissions";
import { sha256 } from "@/server/platform/crypto/secrets";
import { AppError } from "@/server/platform/errors/app-error";
import { narrowTo } from "../actor";
import type { Context, SessionContext } from "../context";
import type { Session } from "../session";
import { loadAccount } from "./load-session";

export const TOKEN_PREFIX = "bollard_pat_";

/** `last_used_at` is written at most this often. */
const USE_STEP_MS = 60_000;

/** A token stands in for a session, so that every use case takes either. */
async function loadAsSession(ctx: Context, tokenHash: string): Promise<Session | undefined> {
  const [row] = await ctx.db.select().from(apiTokens).where(eq(apiTokens.tokenHash, tokenHash));
  const account = row && (await loadAccount(ctx, row.userId));
  if (!row || !account) return undefined;
  const { id, name, userId, createdAt, expiresAt, digest } = row;
  const now = ctx.now();
  const stale = new Date(now.getTime() - USE_STEP_MS);
  if (expiresAt > now && (!row.lastUsedAt || row.lastUsedAt < stale)) {
    await ctx.db
      .update(apiTokens)
      .set({ lastUsedAt: now })
      .where(and(eq(apiTokens.id, id), or(isNull(apiTokens.lastUsedAt), lt(apiTokens.lastUsedAt, stale))));
  }
  const unused = { era: 0, remembered: false, ipAddress: null, userAgent: null, confirmedAt: null, endedAt: null };
  const token = { id, name, permissions: row.permissions.filter(isPermission) };
  return { id, userId, client: "api", createdAt, lastActiveAt: now, expiresAt, digest, ...unused, ...account, token };
}

export async function authenticateApiToken(ctx: Context, secret: string): Promise<SessionContext> {
  const hash = sha256(secret);
  const session = await ctx.sessionCache.get(hash, () => loadAsSession(ctx, hash));
  if (!session?.token) throw new AppError("UNAUTHENTICATED");
  const { user, token } = session;
  const now = ctx.now();
  if (!user.active || session.expiresAt <= now) throw new AppError("API_TOKEN_EXPIRED", { denied: { user } });
  const held = session.grants.filter(({ expiresAt }) => expiresAt === null || expiresAt > now);
  const { id, username, organizationId } = user;
  return { ...ctx, session, actor: { id, username, organizationId, token, grants: narrowTo(token, held) } };
}
