import { AppError } from "@/server/platform/errors/app-error";
import { ACCESS_COOKIE, REFRESH_COOKIE } from "@/server/platform/http/cookie-names";
import { readCookie } from "@/server/platform/http/read-cookie";
import type { Context, SessionContext } from "../context";
import { authenticateApiToken, TOKEN_PREFIX } from "./authenticate-token";
import { isLive, maySpeakFor } from "./lifetime";
import { loadSession } from "./load-session";

export async function authenticateToken(ctx: Context, token: string): Promise<SessionContext> {
  const now = ctx.now();
  const claims = await ctx.tokens.verify("access", token, now);
  if (claims === "expired") throw new AppError("TOKEN_EXPIRED");
  if (claims === "invalid") throw new AppError("UNAUTHENTICATED");
  const session = await ctx.sessionCache.get(claims.sid, () => loadSession(ctx, claims.sid));
  if (!session || session.userId !== claims.sub) throw new AppError("SESSION_ENDED");
  const { user } = session;
  if (!maySpeakFor(user, session) || !isLive(ctx, session)) throw new AppError("SESSION_ENDED", { denied: { user } });
  if (ctx.settings.STRICT_ASVS && (claims.confirmed ?? 0) < (session.confirmedAt?.getTime() ?? 0))
    throw new AppError("TOKEN_EXPIRED");
  const grants = session.grants.filter(({ expiresAt }) => expiresAt === null || expiresAt > now);
  return {
    ...ctx,
    session,
    actor: { id: user.id, username: user.username, organizationId: user.organizationId, grants },
  };
}

/** An Authorization header rules cookies out, so a request is one kind or the other. */
export async function authenticate(ctx: Context, headers: Headers): Promise<SessionContext> {
  const authorization = headers.get("authorization");
  if (authorization !== null) {
    const bearer = /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? "";
    return (bearer.startsWith(TOKEN_PREFIX) ? authenticateApiToken : authenticateToken)(ctx, bearer);
  }
  const token = readCookie(headers, ACCESS_COOKIE);
  if (token) return authenticateToken(ctx, token);
  // The browser drops the access cookie when its token expires.
  throw new AppError(readCookie(headers, REFRESH_COOKIE) ? "TOKEN_EXPIRED" : "UNAUTHENTICATED");
}

export function requireOwnOrigin(ctx: Context, headers: Headers): void {
  const { PUBLIC_URL, FRONTEND_URL } = ctx.settings;
  const origin = headers.get("origin");
  if (origin !== PUBLIC_URL && origin !== FRONTEND_URL)
    throw new AppError("WRONG_ORIGIN", { values: { url: PUBLIC_URL } });
}

/** A browser says where each request began. Its user's own typing, or a link in another program, is `none`. */
export function isFromAnotherSite(ctx: Context, headers: Headers): boolean {
  const site = headers.get("sec-fetch-site") ?? "none";
  return site !== "none" && site !== "same-origin" && headers.get("origin") !== ctx.settings.FRONTEND_URL;
}
