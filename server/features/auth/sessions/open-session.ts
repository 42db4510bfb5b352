import { randomUUID } from "node:crypto";
import { eq } from "drizzle-orm";
import { refreshTokens, sessions, users } from "@/db/schema";
import { lockUser } from "@/server/features/accounts/find-user";
import type { User } from "@/server/guard/actor";
import { roleNames } from "@/server/guard/actor";
import type { Context } from "@/server/guard/context";
import { grantsOf } from "@/server/guard/reach/load-grants";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import type { SessionRow } from "@/server/guard/session";
import { ACCESS_TOKEN_SECONDS, SESSION_SECONDS } from "@/server/guard/tokens";
import { sha256 } from "@/server/platform/crypto/secrets";

export type Client = { kind: "api" } | { kind: "browser"; device: string; remembered: boolean };

export interface Issued {
  accessToken: string;
  refreshToken: string;
  expiresIn: number;
  session: SessionRow;
}

export function signRefreshToken(
  ctx: Context,
  session: SessionRow,
  token: { tokenId: string; createdAt: Date; tokenHash?: string },
): Promise<string> {
  const claims = { sub: session.userId, sid: session.id, jti: token.tokenId };
  const isIt = (signed: string): boolean => !token.tokenHash || sha256(signed) === token.tokenHash;
  return ctx.tokens.sign("refresh", claims, token.createdAt, session.expiresAt, isIt);
}

export async function storeRefreshToken(ctx: Context, session: SessionRow): Promise<string> {
  const row = { tokenId: randomUUID(), createdAt: ctx.now() };
  const token = await signRefreshToken(ctx, session, row);
  await ctx.db.insert(refreshTokens).values({
    ...row,
    sessionId: session.id,
    userId: session.userId,
    tokenHash: sha256(token),
    expiresAt: session.expiresAt,
  });
  return token;
}

/** A browser keeps 4,096 bytes of a cookie. Rights come from the database, so a name left out costs none. */
const MAX_ROLES_BYTES = 2000;

function asManyAsFit(roles: string[]): string[] {
  let bytes = 0;
  return roles.filter((role) => {
    bytes += Buffer.byteLength(JSON.stringify(role)) + 1;
    return bytes <= MAX_ROLES_BYTES;
  });
}

export async function withAccessToken(
  ctx: Context,
  user: User,
  session: SessionRow,
  refreshToken: string,
): Promise<Issued> {
  const now = ctx.now();
  const roles = asManyAsFit(roleNames({ grants: await grantsOf(ctx.db, user.id, now) }));
  const confirmed = session.confirmedAt?.getTime();
  const claims = { sub: user.id, username: user.username, roles, sid: session.id, jti: randomUUID(), confirmed };
  const expiresAt = new Date(now.getTime() + ACCESS_TOKEN_SECONDS * 1000);
  const accessToken = await ctx.tokens.sign("access", claims, now, expiresAt);
  return { accessToken, refreshToken, expiresIn: ACCESS_TOKEN_SECONDS, session };
}

/** Call it in a transaction that holds the user's row. */
export async function openSession(
  ctx: Context,
  user: User,
  client: Client,
  how: object = {},
  confirmedAt: Date | null = null,
): Promise<Issued> {
  const now = ctx.now();
  const session: SessionRow = {
    id: randomUUID(),
    userId: user.id,
    era: ((await lockUser(ctx, user.id)) ?? user).sessionEra,
    client: client.kind,
    remembered: client.kind === "browser" && client.remembered && ctx.settings.ALLOW_KEEP_SIGNED_IN,
    ipAddress: ctx.request.address,
    userAgent: ctx.request.userAgent,
    createdAt: now,
    lastActiveAt: now,
    expiresAt: new Date(now.getTime() + SESSION_SECONDS * 1000),
    confirmedAt,
    endedAt: null,
    digest: null,
  };
  await ctx.db.insert(sessions).values(session);
  await ctx.db.update(users).set({ lastSignInAt: now, locale: ctx.request.locale }).where(eq(users.id, user.id));
  const details = { session: session.id, client: client.kind, ...how };
  await record(ctx, { action: "LOGIN_SUCCESS", user, ...aboutUser(user), details });
  return withAccessToken(ctx, user, session, await storeRefreshToken(ctx, session));
}
