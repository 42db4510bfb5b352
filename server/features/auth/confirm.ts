import { eq } from "drizzle-orm";
import type { z } from "zod";
import { refreshTokens, sessions } from "@/db/schema";
import { requireUnended } from "@/server/guard/caller/lifetime";
import { inTransaction, type SessionContext } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { checkSecondFactor, secondFactor } from "./factors/check-factor";
import { spendPasskeyAnswer } from "./factors/passkeys";
import { confirmPassword } from "./passwords/confirm-password";
import { typedPassword } from "./passwords/new-password";
import { type Issued, storeRefreshToken, withAccessToken } from "./sessions/open-session";
import { clearAttempts, countAttempt } from "./sign-in-limits";

/** What a sign-in takes: a password with any second factor, or a passkey alone. */
export const confirmation = secondFactor.extend({ password: typedPassword.optional() }).strict();

export async function markConfirmed(ctx: SessionContext, confirmedAt = ctx.now()): Promise<void> {
  await ctx.db.update(sessions).set({ confirmedAt }).where(eq(sessions.id, ctx.session.id));
}

/** So that a copy of the old tokens gains nothing by the confirmation. The session stays, and its transfers with it. */
async function replaceTokens(ctx: SessionContext, confirmedAt: Date): Promise<Issued> {
  const { session } = ctx;
  await requireUnended(ctx);
  // The spent ones too, which for some seconds are answered with the live one.
  await ctx.db.delete(refreshTokens).where(eq(refreshTokens.sessionId, session.id));
  return withAccessToken(ctx, session.user, { ...session, confirmedAt }, await storeRefreshToken(ctx, session));
}

async function isProven(
  ctx: SessionContext,
  { password, ...offered }: z.output<typeof confirmation>,
): Promise<boolean> {
  const { user } = ctx.session;
  const { passkey } = offered;
  if (password === undefined && passkey) {
    await countAttempt(ctx, user.username);
    const proven = await inTransaction(ctx, (tx) => spendPasskeyAnswer(tx, user.id, passkey, true));
    if (proven) await clearAttempts(ctx, user.username);
    return proven;
  }
  await confirmPassword(ctx, password ?? "", "password");
  return (await checkSecondFactor(ctx, user, offered)) !== false;
}

/** Under STRICT_ASVS it returns the tokens that from now on are the session's only ones. */
export async function confirmIdentity(
  ctx: SessionContext,
  input: z.output<typeof confirmation>,
): Promise<Issued | undefined> {
  const { user } = ctx.session;
  const proven = await isProven(ctx, input).catch((error) => {
    // To a client, a 401 would mean that its session is over.
    throw error.reason === "SECOND_FACTOR_REQUIRED" ? new AppError("WRONG_CODE", { field: "code" }) : error;
  });
  if (!proven) {
    await record(ctx, { action: "CONFIRMATION_FAILED", ...aboutUser(user) });
    throw input.passkey ? new AppError("PASSKEY_INVALID") : new AppError("WRONG_CODE", { field: "code" });
  }
  const issued = await inTransaction(ctx, async (tx) => {
    const now = tx.now();
    await markConfirmed(tx, now);
    const replaced = tx.settings.STRICT_ASVS ? await replaceTokens(tx, now) : undefined;
    await record(tx, { action: "IDENTITY_CONFIRMED", ...aboutUser(user) });
    return replaced;
  });
  ctx.sessionCache.forget(ctx.session.id);
  return issued;
}
