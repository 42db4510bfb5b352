import { eq, sql } from "drizzle-orm";
import { signInFailures } from "@/db/schema";
import { addressKey, rateLimited } from "@/server/guard/caller/count-call";
import type { Context } from "@/server/guard/context";
import { keyedHash } from "@/server/platform/crypto/column-cipher";
import type { ErrorDetails } from "@/server/platform/errors/app-error";

const FREE_FAILURES = 10;
const LONGEST_DELAY_MS = 15 * 60_000;

/** People type passwords into the name field, so a typed name is never stored as it is. */
export function nameHash(ctx: Context, username: string): string {
  return keyedHash(ctx.keys, "sign-in-name", username);
}

/** The name under which wrong second factors count. No username has a capital. */
export const codeGuesser = (userId: string): string => `Code ${userId}`;

const attemptKey = (ctx: Context, username: string): string => `${addressKey(ctx)}/${nameHash(ctx, username)}`;

export async function countAttempt(ctx: Context, username: string, about?: ErrorDetails["denied"]): Promise<void> {
  const { success, reset } = await ctx.limiters.attempts.limit(attemptKey(ctx, username));
  if (!success) throw rateLimited(ctx, reset, about);
}

export function clearAttempts(ctx: Context, username: string): Promise<void> {
  return ctx.limiters.attempts.resetUsedTokens(attemptKey(ctx, username));
}

/** Until when a new device must wait: a second after ten failures in a row, doubling with each further one. */
export function delayedUntil({ failures, lastFailedAt }: typeof signInFailures.$inferSelect): number {
  if (failures < FREE_FAILURES) return 0;
  return lastFailedAt.getTime() + Math.min(1000 * 2 ** (failures - FREE_FAILURES), LONGEST_DELAY_MS);
}

export async function requireNoDelay(ctx: Context, username: string, about?: ErrorDetails["denied"]): Promise<void> {
  const [account] = await ctx.db
    .select()
    .from(signInFailures)
    .where(eq(signInFailures.nameHash, nameHash(ctx, username)));
  const until = account ? delayedUntil(account) : 0;
  if (until > ctx.now().getTime()) throw rateLimited(ctx, until, about);
}

/** The limits that others can use up, and which a device that the account knows is therefore spared. */
export async function limitStrangers(ctx: Context, username: string, about?: ErrorDetails["denied"]): Promise<void> {
  const address = await ctx.limiters.failures.getRemaining(addressKey(ctx));
  if (address.remaining <= 0) throw rateLimited(ctx, address.reset, about);
  await requireNoDelay(ctx, username, about);
}

export async function countAddressFailure(ctx: Context): Promise<void> {
  await ctx.limiters.failures.limit(addressKey(ctx));
}

export async function countFailure(ctx: Context, username: string): Promise<void> {
  const lastFailedAt = ctx.now();
  await ctx.db
    .insert(signInFailures)
    .values({ nameHash: nameHash(ctx, username), failures: 1, lastFailedAt })
    .onDuplicateKeyUpdate({ set: { failures: sql`failures + 1`, lastFailedAt } });
}

export async function clearFailures(ctx: Context, username: string): Promise<void> {
  await ctx.db.delete(signInFailures).where(eq(signInFailures.nameHash, nameHash(ctx, username)));
}
