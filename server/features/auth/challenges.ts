import { and, eq, gt } from "drizzle-orm";
import { challenges } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { randomToken, sha256 } from "@/server/platform/crypto/secrets";

type Challenge = typeof challenges.$inferSelect;

export const CHALLENGE_SECONDS = 300;

export async function issueChallenge(ctx: Context, purpose: Challenge["purpose"], userId?: string): Promise<string> {
  const value = randomToken();
  const expiresAt = new Date(ctx.now().getTime() + CHALLENGE_SECONDS * 1000);
  await ctx.db.insert(challenges).values({ hash: sha256(value), purpose, userId, expiresAt });
  return value;
}

export async function findChallenge(
  ctx: Context,
  purpose: Challenge["purpose"],
  value: string,
): Promise<Challenge | undefined> {
  const [found] = await ctx.db
    .select()
    .from(challenges)
    .where(
      and(eq(challenges.hash, sha256(value)), eq(challenges.purpose, purpose), gt(challenges.expiresAt, ctx.now())),
    );
  return found;
}

/** Of several callers at once, one gets it. */
export async function spendChallenge(
  ctx: Context,
  purpose: Challenge["purpose"],
  value: string,
): Promise<Challenge | undefined> {
  const found = await findChallenge(ctx, purpose, value);
  if (!found) return undefined;
  const [{ affectedRows }] = await ctx.db.delete(challenges).where(eq(challenges.hash, found.hash));
  return affectedRows === 1 ? found : undefined;
}
