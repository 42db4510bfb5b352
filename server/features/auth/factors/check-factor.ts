import { z } from "zod";
import { lockUser } from "@/server/features/accounts/find-user";
import type { User } from "@/server/guard/actor";
import { factorsOf } from "@/server/guard/caller/factors";
import { type Context, inTransaction } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { AppError } from "@/server/platform/errors/app-error";
import {
  clearAttempts,
  clearFailures,
  codeGuesser,
  countAddressFailure,
  countAttempt,
  countFailure,
  requireNoDelay,
} from "../sign-in-limits";
import { passkeyAnswer, spendPasskeyAnswer } from "./passkeys";
import { spendRecoveryCode } from "./recovery-codes";
import { asDigits, spendTotpCode } from "./totp";

export const secondFactor = z.object({
  /** From an authenticator app, or a recovery code. */
  code: z.string().max(100).optional(),
  passkey: passkeyAnswer.optional(),
});

export type SecondFactor = z.output<typeof secondFactor>;
export type FactorKind = "totp" | "recovery code" | "passkey";

async function spend(ctx: Context, userId: string, { code = "", passkey }: SecondFactor): Promise<FactorKind | false> {
  if (passkey) return (await spendPasskeyAnswer(ctx, userId, passkey, false)) && "passkey";
  if (asDigits(code)) return (await spendTotpCode(ctx, userId, code)) && "totp";
  return (await spendRecoveryCode(ctx, userId, code)) && "recovery code";
}

/**
 * For someone who has passed the first step. Resolves to the kind that was used, to null if the account has
 * no second factor, and to false if what was offered is wrong.
 */
export async function checkSecondFactor(
  ctx: Context,
  user: User,
  offered: SecondFactor,
): Promise<FactorKind | null | false> {
  const held = await factorsOf(ctx, user.id);
  if (!held.any) return null;
  if (!offered.code?.trim() && !offered.passkey) {
    throw new AppError("SECOND_FACTOR_REQUIRED", { factors: held.kinds });
  }
  // Counted apart from passwords, so that a right password clears nothing here. No device is spared the
  // delay: only someone who has passed the first step can cause it.
  const guesser = codeGuesser(user.id);
  const about = { user, entity: aboutUser(user).entity };
  await countAttempt(ctx, guesser, about);
  const used = await inTransaction(ctx, async (tx) => {
    await lockUser(tx, user.id);
    await requireNoDelay(tx, guesser, about);
    const kind = await spend(tx, user.id, offered);
    await (kind ? clearFailures : countFailure)(tx, guesser);
    return kind;
  });
  await (used ? clearAttempts(ctx, guesser) : countAddressFailure(ctx));
  return used;
}
