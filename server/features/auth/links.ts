import { and, eq, gt, isNotNull } from "drizzle-orm";
import { z } from "zod";
import { links, ssoLinks, users } from "@/db/schema";
import { organizationPlace } from "@/domain/place";
import { asActor } from "@/server/features/accounts/find-user";
import { mailUser, tellUser } from "@/server/features/accounts/mail-user";
import type { User } from "@/server/guard/actor";
import type { Context } from "@/server/guard/context";
import { outranks } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { holdsAt } from "@/server/guard/reach/ways";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { randomToken, sha256 } from "@/server/platform/crypto/secrets";
import { AppError } from "@/server/platform/errors/app-error";
import { isoTime } from "@/server/platform/text/fields";
import { acceptPassword, recentPasswords, replacePassword } from "./passwords/new-password";
import { endSessionsAndTokens } from "./sessions/end-sessions";
import { clearAttempts, clearFailures } from "./sign-in-limits";

type Link = typeof links.$inferSelect;

const HOUR_MS = 3_600_000;
const kinds = {
  setup: { page: "/setup", lifeMs: 24 * HOUR_MS },
  invitation: { page: "/invitation", lifeMs: 7 * 24 * HOUR_MS },
  reset: { page: "/reset-password", lifeMs: HOUR_MS },
} as const;

export const linkToken = z.string().max(200);
export const linkInfo = z.object({
  purpose: z.enum(["setup", "invitation", "reset"]),
  username: z.string().nullable(),
});

export const invalidLink = (): AppError => new AppError("LINK_INVALID", { denied: {} });

export const issuedLink = z.object({ url: z.string(), expiresAt: isoTime, mailed: z.boolean() });
export type IssuedLink = z.input<typeof issuedLink>;

/** The token goes after `#`, which browsers keep out of requests, and so out of every log. */
export async function storeLink(
  ctx: Context,
  purpose: Link["purpose"],
  userId: string | null,
): Promise<Omit<IssuedLink, "mailed">> {
  const token = randomToken();
  const createdAt = ctx.now();
  const expiresAt = new Date(createdAt.getTime() + kinds[purpose].lifeMs);
  await ctx.db
    .insert(links)
    .values({ tokenHash: sha256(token), purpose, userId, issuedBy: ctx.actor?.id, createdAt, expiresAt });
  return { url: `${ctx.settings.PUBLIC_URL}${kinds[purpose].page}#${token}`, expiresAt };
}

export async function sendLink(ctx: Context, user: User, purpose: "invitation" | "reset"): Promise<IssuedLink> {
  const link = await storeLink(ctx, purpose, user.id);
  const mailed = await mailUser(ctx, user, { template: purpose, url: link.url, lifeMs: kinds[purpose].lifeMs });
  await record(ctx, {
    action: purpose === "reset" ? "RESET_LINK_ISSUED" : "USER_INVITED",
    ...aboutUser(user),
    details: { username: user.username, mailed },
  });
  return { ...link, mailed };
}

/** An invitation for someone without a password, else a reset link. Earlier links stop working. */
export async function replaceLink(ctx: Context, user: User): Promise<IssuedLink> {
  await ctx.db.delete(links).where(eq(links.userId, user.id));
  return sendLink(ctx, user, (await recentPasswords(ctx, user.id)).length > 0 ? "reset" : "invitation");
}

/** Whoever was shown a link can open it, so it holds only while they could still issue it. */
async function issuerStillOutranks(ctx: Context, issuerId: string, user: User): Promise<boolean> {
  const [issuer] = await ctx.db.select().from(users).where(eq(users.id, issuerId));
  if (!issuer?.active) return false;
  const actor = await asActor(ctx, issuer);
  return (
    holdsAt(actor, "user.manage", organizationPlace(user.organizationId)) && outranks(actor, await asActor(ctx, user))
  );
}

export async function hasSuspendedLink(ctx: Context, user: User): Promise<boolean> {
  const [open] = await ctx.db
    .select()
    .from(links)
    .where(and(eq(links.userId, user.id), isNotNull(links.issuedBy), gt(links.expiresAt, ctx.now())));
  return open?.issuedBy ? !(await issuerStillOutranks(ctx, open.issuedBy, user)) : false;
}

export async function findLink(ctx: Context, token: string): Promise<{ link: Link; user: User | null }> {
  const [found] = await ctx.db
    .select({ link: links, user: users })
    .from(links)
    .leftJoin(users, eq(users.id, links.userId))
    .where(and(eq(links.tokenHash, sha256(token)), gt(links.expiresAt, ctx.now())));
  if (!found || found.user?.active === false) throw invalidLink();
  const { link, user } = found;
  if (user && link.issuedBy && !(await issuerStillOutranks(ctx, link.issuedBy, user))) {
    throw new AppError("LINK_OUTRANKED", { denied: { entity: aboutUser(user).entity } });
  }
  return found;
}

/** Looking at a link does not spend it: mail scanners open every one. */
export async function describeLink(ctx: Context, token: string): Promise<z.input<typeof linkInfo>> {
  const { link, user } = await findLink(ctx, token);
  return { purpose: link.purpose, username: user?.username ?? null };
}

export async function redeemLink(
  ctx: Context,
  { token, password }: { token: string; password: string },
): Promise<void> {
  const { link, user } = await findLink(ctx, token);
  if (!user) throw invalidLink();
  const earlier = await recentPasswords(ctx, user.id);
  const hash = await acceptPassword(ctx, { password, field: "password", username: user.username, earlier });
  await changeAccess(ctx, async (tx) => {
    await findLink(tx, token);
    await replacePassword(tx, user.id, hash);
    await endSessionsAndTokens(tx, user.id);
    // Whoever had the old password could have linked an identity of their own.
    const [{ affectedRows: unlinked }] = await tx.db.delete(ssoLinks).where(eq(ssoLinks.userId, user.id));
    if (unlinked) await record(tx, { action: "SSO_UNLINKED", user, ...aboutUser(user) });
    if (link.purpose === "reset") await tellUser(tx, user, "PASSWORD_RESET");
    await clearFailures(tx, user.username);
    await record(tx, {
      action: link.purpose === "reset" ? "PASSWORD_RESET" : "INVITATION_ACCEPTED",
      user,
      ...aboutUser(user),
    });
  });
  await clearAttempts(ctx, user.username);
}
