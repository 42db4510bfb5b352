import { and, eq, lte } from "drizzle-orm";
import { outbox } from "@/db/schema";
import { type Context, inTransaction } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { decryptColumn } from "@/server/platform/crypto/column-cipher";
import type { Payloads } from "./enqueue";
import { describeMailFailure } from "./mail-failure";

type Message = typeof outbox.$inferSelect;

/** What delivers each kind of message. */
export type Couriers = { [K in keyof Payloads]: (ctx: Context, payload: Payloads[K], id: string) => Promise<void> };

/** Longer than any delivery takes. A process that dies meanwhile leaves its message to be tried again after this. */
const LEASE_MS = 120_000;
const retryDelayMs = (attempts: number): number => Math.min(5000 * 2 ** (attempts - 1), 15 * 60_000);

function openPayload(ctx: Context, { id, payload }: Message): Payloads[keyof Payloads] | undefined {
  try {
    return JSON.parse(decryptColumn(ctx.keys, { column: "outbox.payload", rowId: id }, payload));
  } catch (error) {
    ctx.log.error({ message: id, error }, "a message cannot be decrypted");
    return undefined;
  }
}

/** False if the message has to wait. */
async function attempt(ctx: Context, couriers: Couriers, message: Message): Promise<boolean> {
  const { id } = message;
  const attempts = message.attempts + 1;
  const later = (ms: number): Date => new Date(ctx.now().getTime() + ms);
  const [{ affectedRows: claimed }] = await ctx.db
    .update(outbox)
    .set({ attempts, nextAttemptAt: later(LEASE_MS) })
    .where(and(eq(outbox.id, id), eq(outbox.attempts, message.attempts)));
  if (!claimed) return true;

  const payload = openPayload(ctx, message);
  const giveUp = async (cause: string, lastFailure = message.failure): Promise<true> => {
    await inTransaction(ctx, async (tx) => {
      await tx.db.delete(outbox).where(eq(outbox.id, id));
      await record(tx, {
        action: "DELIVERY_FAILED",
        ...(payload && "user" in payload && aboutUser(payload.user)),
        details: { kind: message.kind, attempts, cause, ...(lastFailure && { lastFailure }) },
      });
    });
    return true;
  };
  if (!payload) return giveUp("damaged");
  if (message.giveUpAt <= ctx.now()) return giveUp("expired");
  try {
    await couriers[message.kind as keyof Payloads](ctx, payload as never, id);
  } catch (error) {
    const failure = describeMailFailure(error);
    ctx.log.warn({ message: id, kind: message.kind, attempts, ...failure }, "a message was not delivered");
    if (failure.isFinal) return giveUp(`refused with ${failure.responseCode}`, failure.cause);
    await ctx.db
      .update(outbox)
      .set({
        nextAttemptAt: later(retryDelayMs(attempts)),
        failure: failure.cause,
        userId: "user" in payload ? payload.user.id : null,
      })
      .where(eq(outbox.id, id));
    return false;
  }
  await ctx.db.delete(outbox).where(eq(outbox.id, id));
  return true;
}

/** At least once: a crash between sending and deleting sends a message again. */
export async function deliverOutbox(ctx: Context, couriers: Couriers): Promise<void> {
  // Side by side, so that a dead mail server holds up no webhook.
  await Promise.all(Object.keys(couriers).map((kind) => deliverKind(ctx, couriers, kind)));
}

async function deliverKind(ctx: Context, couriers: Couriers, kind: string): Promise<void> {
  const due = await ctx.db
    .select()
    .from(outbox)
    .where(and(lte(outbox.nextAttemptAt, ctx.now()), eq(outbox.kind, kind)))
    // The most urgent first: a reset link would expire behind the invitations of a large import.
    .orderBy(outbox.giveUpAt)
    .limit(20);
  for (const message of due) if (!(await attempt(ctx, couriers, message))) return;
}
