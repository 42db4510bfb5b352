import { and, eq, gt, inArray } from "drizzle-orm";
import { outbox } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { decryptIfSound } from "@/server/platform/crypto/column-cipher";
import type { Payloads } from "./enqueue";

/** Deletes the waiting messages of a kind that `isChosen` picks. Only their encrypted payloads say whom they concern. */
export async function discardWaiting<K extends keyof Payloads>(
  ctx: Context,
  kind: K,
  isChosen: (payload: Payloads[K]) => boolean,
): Promise<void> {
  for (let after: string | undefined = ""; after !== undefined; ) {
    const waiting: (typeof outbox.$inferSelect)[] = await ctx.db
      .select()
      .from(outbox)
      .where(and(eq(outbox.kind, kind), gt(outbox.id, after)))
      .orderBy(outbox.id)
      .limit(500);
    const chosen = waiting.flatMap(({ id, payload }) => {
      const opened = decryptIfSound(ctx, { column: "outbox.payload", rowId: id }, payload);
      return opened && isChosen(JSON.parse(opened)) ? id : [];
    });
    if (chosen.length > 0) await ctx.db.delete(outbox).where(inArray(outbox.id, chosen));
    after = waiting.at(-1)?.id;
  }
}
