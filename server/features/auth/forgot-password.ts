import { and, eq, gt, isNull, or } from "drizzle-orm";
import { links, users } from "@/db/schema";
import { normalizeUsername } from "@/domain/username";
import { hasEmail } from "@/server/features/accounts/contact";
import { enqueue, type Payloads } from "@/server/features/outbox/enqueue";
import { addressKey, rateLimited } from "@/server/guard/caller/count-call";
import { type Context, inTransaction } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { sendLink } from "./links";
import { recentPasswords } from "./passwords/new-password";
import { nameHash } from "./sign-in-limits";

/** One mail per account in this time, so that a stranger cannot fill someone's mailbox. */
const QUIET_MS = 10 * 60_000;

/** Only queues the name. The account is looked up later, so neither the answer nor its timing tells whether there is one. */
export async function forgotPassword(ctx: Context, typed: string): Promise<void> {
  if (!ctx.settings.SMTP_URL) throw new AppError("MAIL_NOT_SET_UP");
  const { success, reset } = await ctx.limiters.attempts.limit(`${addressKey(ctx)}/forgot`);
  if (!success) throw rateLimited(ctx, reset);
  await inTransaction(ctx, async (tx) => {
    await enqueue(tx, "forgot-password-1", { typed }, QUIET_MS);
    await record(tx, {
      action: "RESET_REQUESTED",
      details: { nameDigest: nameHash(tx, normalizeUsername(typed)).slice(0, 12) },
    });
  });
}

export function answerForgotPassword(ctx: Context, { typed }: Payloads["forgot-password-1"]): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const named = or(eq(users.username, normalizeUsername(typed)), hasEmail(tx, typed));
    const accounts = await tx.db
      .select()
      .from(users)
      .where(and(named, eq(users.active, true)))
      .for("update");
    for (const user of accounts.filter(({ email }) => email !== null)) {
      // An invited user is left out: the address is only the inviter's word, and this link would not be bound by their rights.
      if ((await recentPasswords(tx, user.id)).length === 0) continue;
      const since = new Date(tx.now().getTime() - QUIET_MS);
      const [recent] = await tx.db
        .select()
        .from(links)
        .where(and(eq(links.userId, user.id), isNull(links.issuedBy), gt(links.createdAt, since)));
      if (!recent) await sendLink(tx, user, "reset");
    }
  });
}
