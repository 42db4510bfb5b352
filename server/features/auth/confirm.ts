import { eq } from "drizzle-orm";
import type { z } from "zod";
import { sessions } from "@/db/schema";
import { inTransaction, type SessionContext } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { checkSecondFactor, secondFactor } from "./factors/check-factor";
import { spendPasskeyAnswer } from "./factors/passkeys";
import { confirmPassword } from "./passwords/confirm-password";
import { typedPassword } from "./passwords/new-password";
import { clearAttempts, countAttempt } from "./sign-in-limits";

/** What a sign-in takes: a password with any second factor, or a passkey alone. */
export const confirmation = secondFactor.extend({ password: typedPassword.optional() }).strict();

export async function markConfirmed(ctx: SessionContext): Promise<void> {
  await ctx.db.update(sessions).set({ confirmedAt: ctx.now() }).where(eq(sessions.id, ctx.session.id));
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

export async function confirmIdentity(ctx: SessionContext, input: z.output<typeof confirmation>): Promise<void> {
  const { user } = ctx.session;
  const proven = await isProven(ctx, input).catch((error) => {
    // To a client, a 401 would mean that its session is over.
    throw error.reason === "SECOND_FACTOR_REQUIRED" ? new AppError("WRONG_CODE", { field: "code" }) : error;
  });
  if (!proven) {
    await record(ctx, { action: "CONFIRMATION_FAILED", ...aboutUser(user) });
    throw input.passkey ? new AppError("PASSKEY_INVALID") : new AppError("WRONG_CODE", { field: "code" });
  }
  await inTransaction(ctx, async (tx) => {
    await markConfirmed(tx);
    await record(tx, { action: "IDENTITY_CONFIRMED", ...aboutUser(user) });
  });
  ctx.sessionCache.forget(ctx.session.id);
}
