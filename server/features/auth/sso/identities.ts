import { and, eq } from "drizzle-orm";
import { ssoLinks, users } from "@/db/schema";
import { type Factor, factorsOf } from "@/server/guard/caller/factors";
import type { Context, SessionContext } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { sha256 } from "@/server/platform/crypto/secrets";
import { AppError } from "@/server/platform/errors/app-error";
import { isDuplicate } from "@/server/platform/errors/database";
import { findChallenge, issueChallenge, spendChallenge } from "../challenges";
import { checkSecondFactor, type SecondFactor } from "../factors/check-factor";
import { changeOwnCredentials } from "../factors/manage-factors";
import { finishSignIn, refuseSignIn } from "../finish-sign-in";
import type { Client, Issued } from "../sessions/open-session";
import { clearAttempts, countAttempt } from "../sign-in-limits";

/** Who the provider says it is. Never the email address, which its holder may be able to choose. */
export interface Identity {
  issuer: string;
  subject: string;
  /** When the provider last had the person sign in, in seconds, if it says. */
  authTime?: number;
}

const hashOf = ({ issuer, subject }: Identity): string => sha256(JSON.stringify([issuer, subject]));

export function linkIdentity(ctx: SessionContext, identity: Identity): Promise<void> {
  return changeOwnCredentials(ctx, { action: "SSO_LINKED", details: { issuer: identity.issuer } }, async (tx) => {
    await tx.db.delete(ssoLinks).where(eq(ssoLinks.userId, ctx.actor.id));
    await tx.db
      .insert(ssoLinks)
      .values({ identityHash: hashOf(identity), userId: ctx.actor.id, createdAt: tx.now() })
      .catch((error) => {
        throw isDuplicate(error)
          ? new AppError("SSO_TAKEN", { denied: { entity: aboutUser(ctx.session.user).entity } })
          : error;
      });
  });
}

export function unlinkIdentity(ctx: SessionContext): Promise<void> {
  return changeOwnCredentials(ctx, { action: "SSO_UNLINKED" }, async (tx) => {
    const [{ affectedRows }] = await tx.db.delete(ssoLinks).where(eq(ssoLinks.userId, ctx.actor.id));
    if (affectedRows === 0) throw new AppError("NOT_FOUND");
  });
}

/** An account with a second factor gets no session yet, but a ticket for `finishSso`. */
export async function signInWithSso(
  ctx: Context,
  identity: Identity,
  client: Client,
): Promise<Issued | { ticket: string }> {
  const name = `SSO ${hashOf(identity)}`;
  await countAttempt(ctx, name);
  const [found] = await ctx.db
    .select({ user: users })
    .from(ssoLinks)
    .innerJoin(users, eq(users.id, ssoLinks.userId))
    .where(eq(ssoLinks.identityHash, hashOf(identity)));
  // A disabled account gets the same answer as a stranger.
  if (!found?.user.active)
    return refuseSignIn(ctx, name, found?.user, found ? "disabled" : "unlinked identity", "SSO_NOT_LINKED");
  const { user } = found;
  await clearAttempts(ctx, name);
  if ((await factorsOf(ctx, user.id)).any) return { ticket: await issueChallenge(ctx, "sso-second-factor", user.id) };
  const link = and(eq(ssoLinks.identityHash, hashOf(identity)), eq(ssoLinks.userId, user.id));
  return finishSignIn(ctx, user, client, {
    method: "sso",
    // A provider that remembers the browser asks for nothing, so a return alone proves nobody's presence.
    provenAt: new Date(Math.min((identity.authTime ?? 0) * 1000, ctx.now().getTime())),
    stillHolds: async (tx) => (await tx.db.$count(ssoLinks, link)) > 0,
  });
}

export async function finishSso(ctx: Context, ticket: string, offered: SecondFactor, client: Client): Promise<Issued> {
  const waiting = await findChallenge(ctx, "sso-second-factor", ticket);
  const [user] = await ctx.db
    .select()
    .from(users)
    .where(eq(users.id, waiting?.userId ?? ""));
  if (!user) throw new AppError("FORM_EXPIRED");
  const factor = await checkSecondFactor(ctx, user, offered);
  if (factor === false) return refuseSignIn(ctx, user.username, user, "wrong second factor", "INVALID_CODE");
  const stillHolds = async (tx: Context): Promise<boolean> =>
    (await spendChallenge(tx, "sso-second-factor", ticket)) !== undefined &&
    (await tx.db.$count(ssoLinks, eq(ssoLinks.userId, user.id))) > 0;
  return finishSignIn(ctx, user, client, { method: "sso", factor, stillHolds });
}

export async function factorsAwaited(ctx: Context, ticket: string): Promise<Factor[] | undefined> {
  const userId = (await findChallenge(ctx, "sso-second-factor", ticket))?.userId;
  return userId ? (await factorsOf(ctx, userId)).kinds : undefined;
}
