import { v7 as uuid } from "uuid";
import { outbox } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { encryptColumn } from "@/server/platform/crypto/column-cipher";

/** What each kind of message holds. A kind's name ends in the version of that shape. */
export interface Payloads {
  "mail-1": { to: string; subject: string; text: string; user: { id: string; organizationId: number | null } };
  "forgot-password-1": { typed: string };
  "webhook-1": { body: string };
}

/** Call it in the transaction of the change, so that a message exists exactly when its cause does. */
export async function enqueue<K extends keyof Payloads>(
  ctx: Context,
  kind: K,
  payload: Payloads[K],
  lifeMs: number,
): Promise<void> {
  const id = uuid();
  await ctx.db.insert(outbox).values({
    id,
    kind,
    payload: encryptColumn(ctx.keys, { column: "outbox.payload", rowId: id }, JSON.stringify(payload)),
    nextAttemptAt: ctx.now(),
    giveUpAt: new Date(ctx.now().getTime() + lifeMs),
  });
}
