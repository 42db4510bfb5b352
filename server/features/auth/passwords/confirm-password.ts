import type { SessionContext } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import {
  clearAttempts,
  clearFailures,
  countAddressFailure,
  countAttempt,
  countFailure,
  requireNoDelay,
} from "../sign-in-limits";
import { currentPassword } from "./new-password";

/** A stolen session must not be a faster way to guess than the sign-in page. */
export async function confirmPassword(
  ctx: SessionContext,
  typed: string,
  field: "password" | "currentPassword",
): Promise<void> {
  const { id, user } = ctx.session;
  // The delay is the session's own, so that a stranger cannot hold up a change. No username has a capital.
  const guesser = `Session ${id}`;
  await countAttempt(ctx, user.username);
  await requireNoDelay(ctx, guesser);
  const stored = await currentPassword(ctx, user.id);
  const matches = await ctx.hasher.verify(typed, stored);
  // Again, for guesses that were sent together.
  await requireNoDelay(ctx, guesser);
  if (!matches) {
    await countAddressFailure(ctx);
    await countFailure(ctx, guesser);
    await record(ctx, {
      action: field === "password" ? "CONFIRMATION_FAILED" : "PASSWORD_CHANGE_FAILED",
      ...aboutUser(user),
    });
    throw new AppError("WRONG_PASSWORD", { field });
  }
  await clearAttempts(ctx, user.username);
  await clearFailures(ctx, guesser);
}
