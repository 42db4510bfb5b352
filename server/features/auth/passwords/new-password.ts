import { and, desc, eq, notInArray } from "drizzle-orm";
import { z } from "zod";
import { links, passwords, users } from "@/db/schema";
import { checkRules, MAX_PASSWORD_LENGTH, minimumLength, REMEMBERED_PASSWORDS } from "@/domain/password-rules";
import type { Reason } from "@/domain/reasons";
import type { Context } from "@/server/guard/context";
import type { PasswordHash } from "@/server/platform/crypto/password-hasher";
import { AppError } from "@/server/platform/errors/app-error";
import { endSessionsOf } from "../sessions/end-sessions";
import { containsAny } from "./lookalikes";

/** Bounded only so that it is cheap to look at; the rules come later, each with its own reason. */
export const typedPassword = z.string().max(1024);

/** Newest first. */
export function recentPasswords(ctx: Context, userId: string): Promise<(typeof passwords.$inferSelect)[]> {
  return ctx.db
    .select()
    .from(passwords)
    .where(eq(passwords.userId, userId))
    .orderBy(passwords.replaced, desc(passwords.id))
    .limit(REMEMBERED_PASSWORDS);
}

export async function currentPassword(
  ctx: Context,
  userId: string,
): Promise<typeof passwords.$inferSelect | undefined> {
  return (await recentPasswords(ctx, userId)).find(({ replaced }) => !replaced);
}

export function weaknessOf(ctx: Context, password: string, username: string): ReturnType<Context["judgePassword"]> {
  return ctx.judgePassword(
    password,
    [username, ...ctx.settings.PASSWORD_BANNED_WORDS],
    ctx.settings.PASSWORD_LIST_FILE,
  );
}

/** Checks every rule and hashes. It is slow, so call it before the transaction. */
export async function acceptPassword(
  ctx: Context,
  choice: { password: string; field: string; username: string; earlier?: readonly PasswordHash[] },
): Promise<PasswordHash> {
  const { password, field, earlier = [] } = choice;
  const refuse = (reason: Reason, limit = 0): AppError => new AppError(reason, { field, values: { limit } });
  const rule = ctx.settings.PASSWORD_RULE;
  const met = checkRules(password, choice.username, rule);
  if (!met.longEnough) throw refuse("PASSWORD_TOO_SHORT", minimumLength(rule));
  if (!met.shortEnough) throw refuse("PASSWORD_TOO_LONG", MAX_PASSWORD_LENGTH);
  const weakness = await weaknessOf(ctx, password, choice.username);
  if (weakness === "listed") throw refuse("PASSWORD_COMMON");
  if (containsAny(password, ctx.settings.PASSWORD_BANNED_WORDS)) throw refuse("PASSWORD_CONTAINS_WORD");
  if ([met.upper, met.lower, met.digit].includes(false)) throw refuse("PASSWORD_TOO_SIMPLE");
  if (!met.withoutUsername) throw refuse("PASSWORD_CONTAINS_USERNAME");
  const matches = await Promise.all(earlier.map((stored) => ctx.hasher.verify(password, stored)));
  if (matches.includes(true)) throw refuse("PASSWORD_REUSED", REMEMBERED_PASSWORDS);
  // Last, since each rule above says more exactly what to change.
  if (weakness) throw refuse("PASSWORD_COMMON");
  return ctx.hasher.hash(password);
}

/** Stores a password that the user chose, and ends whatever the old one, or a link, still opened. */
export async function replacePassword(
  ctx: Context,
  userId: string,
  hash: PasswordHash,
  keepSession?: string,
): Promise<void> {
  await ctx.db.update(users).set({ mustChangePassword: false }).where(eq(users.id, userId));
  await ctx.db.update(passwords).set({ replaced: true }).where(eq(passwords.userId, userId));
  await ctx.db.insert(passwords).values({ userId, ...hash, createdAt: ctx.now() });
  const remembered = (await recentPasswords(ctx, userId)).map(({ id }) => id);
  await ctx.db.delete(passwords).where(and(eq(passwords.userId, userId), notInArray(passwords.id, remembered)));
  await ctx.db.delete(links).where(eq(links.userId, userId));
  await endSessionsOf(ctx, userId, keepSession);
}
