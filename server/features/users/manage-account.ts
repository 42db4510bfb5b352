import { eq } from "drizzle-orm";
import { passkeys, recoveryCodes, ssoLinks, totpFactors, users } from "@/db/schema";
import { findSupervised, requireOutranked } from "@/server/features/accounts/find-user";
import { tellUser } from "@/server/features/accounts/mail-user";
import { type IssuedLink, replaceLink } from "@/server/features/auth/links";
import { signOutDevice } from "@/server/features/auth/sessions/devices";
import { endSessionsAndTokens } from "@/server/features/auth/sessions/end-sessions";
import { clearFailures, codeGuesser } from "@/server/features/auth/sign-in-limits";
import type { User } from "@/server/guard/actor";
import { factorsOf } from "@/server/guard/caller/factors";
import { refuseApiToken, requireRecent } from "@/server/guard/caller/recent";
import type { ActorContext, SessionContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";

function manage<T>(
  ctx: ActorContext,
  username: string,
  change: (ctx: ActorContext, user: User) => Promise<T>,
): Promise<T> {
  refuseApiToken(ctx);
  return changeAccess(ctx, async (tx) => change(tx, await findSupervised(tx, username)));
}

export function unlockUser(ctx: ActorContext, username: string): Promise<void> {
  return manage(ctx, username, async (tx, user) => {
    // Else a stolen session could lift the wait between its own guesses.
    requireRecent(tx);
    await clearFailures(tx, username);
    await clearFailures(tx, codeGuesser(user.id));
    await record(tx, { action: "USER_UNLOCKED", ...aboutUser(user), details: { username } });
  });
}

export function forcePasswordChange(ctx: ActorContext, username: string): Promise<void> {
  return manage(ctx, username, async (tx, user) => {
    await tx.db.update(users).set({ mustChangePassword: true }).where(eq(users.id, user.id));
    await record(tx, { action: "PASSWORD_CHANGE_FORCED", ...aboutUser(user), details: { username } });
  });
}

export async function signOutOneDevice(ctx: SessionContext, username: string, sessionId: string): Promise<void> {
  refuseApiToken(ctx);
  await signOutDevice(ctx, (await findSupervised(ctx, username)).id, sessionId);
}

export function signOutEverywhere(ctx: ActorContext, username: string): Promise<void> {
  return manage(ctx, username, async (tx, user) => {
    await endSessionsAndTokens(tx, user.id);
    await record(tx, { action: "SESSION_ENDED", ...aboutUser(user), details: { username, all: true } });
  });
}

export function issueLink(ctx: ActorContext, username: string): Promise<IssuedLink> {
  return manage(ctx, username, async (tx, user) => {
    await requireOutranked(tx, user);
    requireRecent(tx);
    if (!user.active) throw new AppError("USER_DISABLED", { values: { name: username } });
    return replaceLink(tx, user);
  });
}

/** A link to single sign-on goes too, since whoever had the account could have made it. */
async function removeFactors(ctx: ActorContext, user: User): Promise<void> {
  let removed = 0;
  for (const table of [totpFactors, passkeys, recoveryCodes, ssoLinks])
    removed += (await ctx.db.delete(table).where(eq(table.userId, user.id)))[0].affectedRows;
  await clearFailures(ctx, codeGuesser(user.id));
  await endSessionsAndTokens(ctx, user.id);
  if (removed === 0) return;
  await record(ctx, { action: "FACTORS_RESET", ...aboutUser(user), details: { username: user.username } });
  await tellUser(ctx, user, "FACTORS_RESET");
}

export function resetFactors(ctx: ActorContext, username: string): Promise<void> {
  return manage(ctx, username, async (tx, user) => {
    await requireOutranked(tx, user);
    requireRecent(tx);
    if (!(await factorsOf(tx, user.id)).any && !(await tx.db.$count(ssoLinks, eq(ssoLinks.userId, user.id))))
      throw new AppError("NO_FACTOR");
    await removeFactors(tx, user);
  });
}

/** For the operator, who holds the keys anyway. It opens the account again but gives it no right that it lacked. */
export function recoverAccount(ctx: ActorContext, username: string): Promise<IssuedLink> {
  return manage(ctx, username, async (tx, user) => {
    await requireOutranked(tx, user);
    await tx.db.update(users).set({ active: true }).where(eq(users.id, user.id));
    await clearFailures(tx, username);
    await removeFactors(tx, user);
    await record(tx, {
      action: "ADMIN_RECOVERED",
      ...aboutUser(user),
      details: { username, old: { active: user.active }, new: { active: true } },
    });
    return replaceLink(tx, user);
  });
}
