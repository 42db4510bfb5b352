import { eq } from "drizzle-orm";
import { z } from "zod";
import { passwords, users } from "@/db/schema";
import { typedUsername } from "@/domain/username";
import { type Context, inTransaction } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { checkSecondFactor, secondFactor } from "./factors/check-factor";
import { ownerOfPasskey, type PasskeyAnswer, spendPasskeyAnswer } from "./factors/passkeys";
import { finishSignIn, isKnownDevice, refuseSignIn } from "./finish-sign-in";
import { currentPassword, typedPassword, weaknessOf } from "./passwords/new-password";
import type { Client, Issued } from "./sessions/open-session";
import { clearAttempts, clearFailures, countAttempt, limitStrangers } from "./sign-in-limits";

export const credentials = z.object({ username: typedUsername, password: typedPassword, ...secondFactor.shape });

export async function signIn(
  ctx: Context,
  { username, password, ...offered }: z.output<typeof credentials>,
  client: Client,
): Promise<Issued> {
  const [user] = await ctx.db.select().from(users).where(eq(users.username, username));
  const about = user && { user, entity: aboutUser(user).entity };
  await countAttempt(ctx, username, about);

  // The same queries run for an unknown user, so that timing reveals no names.
  const userId = user?.id ?? "";
  const known = await isKnownDevice(ctx, userId, client);
  if (!known) await limitStrangers(ctx, username, about);
  const stored = await currentPassword(ctx, userId);
  const matches = await ctx.hasher.verify(password, stored);
  // Guesses that are sent together all pass the first check, before any of them has been counted.
  if (!known) await limitStrangers(ctx, username, about);
  if (!user) return refuseSignIn(ctx, username, user, "unknown user");
  if (!stored || !matches) return refuseSignIn(ctx, username, user, "wrong password");
  if (!user.active) return refuseSignIn(ctx, username, user, "disabled");
  const factor = await checkSecondFactor(ctx, user, offered);
  if (factor === false) return refuseSignIn(ctx, username, user, "wrong second factor", "INVALID_CODE");

  const upgraded = stored.scheme === "bcrypt" ? await ctx.hasher.hash(password) : undefined;
  // An imported password has passed none of Bollard's rules, and this is the one time that it can be told from those that have.
  const weak = upgraded && (await weaknessOf(ctx, password, username));
  return finishSignIn(ctx, user, client, {
    method: "password",
    factor,
    async stillHolds(tx) {
      const current = await currentPassword(tx, userId);
      if (current?.id !== stored.id) return false;
      if (upgraded) await tx.db.update(passwords).set(upgraded).where(eq(passwords.id, stored.id));
      if (weak) {
        await tx.db.update(users).set({ mustChangePassword: true }).where(eq(users.id, userId));
        await record(tx, { action: "PASSWORD_CHANGE_FORCED", user, ...aboutUser(user), details: { username } });
      }
      return true;
    },
  });
}

export async function signInWithPasskey(ctx: Context, answer: PasskeyAnswer, client: Client): Promise<Issued> {
  const [user] = await ctx.db
    .select()
    .from(users)
    .where(eq(users.id, (await ownerOfPasskey(ctx, answer)) ?? ""));
  // Counted under the key and not the username, which has no capital: a key cannot be guessed, so it never waits for guessers.
  const name = user ? `Passkey ${answer.id}` : "Passkey";
  await countAttempt(ctx, name);
  const proven = user && (await inTransaction(ctx, (tx) => spendPasskeyAnswer(tx, user.id, answer, true)));
  if (!proven) return refuseSignIn(ctx, name, user, "wrong passkey");
  await clearAttempts(ctx, name);
  await clearFailures(ctx, name);
  return finishSignIn(ctx, user, client, {
    method: "passkey",
    stillHolds: async (tx) => (await ownerOfPasskey(tx, answer)) === user.id,
  });
}
