import { instance } from "@/db/schema";
import { lastRecordOf } from "@/server/features/audit/last-record";
import type { Context } from "@/server/guard/context";
import { rewrapAll } from "./rewrap";

const WATCH_MS = 86_400_000;

/**
 * A request that was held up across a whole rotation commits a value under the old key after the command has ended.
 * The process that wrote it still remembers that key, even once it is out of the settings.
 */
export async function rewrapStragglers(ctx: Context, stopped?: AbortSignal): Promise<void> {
  if (ctx.keys.ids().length === 1) return;
  const ended = await lastRecordOf(ctx, "KEY_ROTATED");
  if (!ended || ctx.now().getTime() - ended.time.getTime() > WATCH_MS) return;
  const [state] = await ctx.db.select().from(instance);
  if (state?.keyId === ctx.keys.currentId && !state.retiringKeyId)
    await rewrapAll(ctx, () => stopped?.throwIfAborted());
}
