import { eq } from "drizzle-orm";
import { monitorPosition } from "@/db/schema";
import { lastSeal, sealsAfter } from "@/server/features/audit/proof/stored";
import { type Context, inTransaction } from "@/server/guard/context";
import { carryOn } from "./carry-on";
import { countRecords } from "./count-records";
import { postEvents } from "./post-events";
import { raiseAlerts } from "./raise-alerts";
import { sealedRecords } from "./sealed-records";
import { logAlert, logSecurityEvent } from "./security-log";

const theRow = eq(monitorPosition.id, 1);

/** False once it has caught up. */
async function monitorSome(ctx: Context): Promise<boolean> {
  const last = (await lastSeal(ctx.db))?.sequence ?? 0;
  const [known] = await ctx.db.select().from(monitorPosition).where(theRow);
  if (!known) await ctx.db.insert(monitorPosition).ignore().values({ id: 1, sequence: 0 });
  else if (known.sequence === last) return false;

  const news = await inTransaction(ctx, async (tx) => {
    const [position] = await tx.db.select().from(monitorPosition).where(theRow).for("update", { skipLocked: true });
    if (!position) return undefined;
    // Ahead of the last seal, it tells of a chain that was cut. The record of that must still raise its alert.
    const head = (await lastSeal(tx.db))?.sequence ?? 0;
    const after = position.sequence > head ? Math.max(head - 1, 0) : position.sequence;
    // A forged number that is too large to hold exactly would be read again and again.
    const seals = (await sealsAfter(tx.db, after)).filter(({ sequence }) => Number.isSafeInteger(sequence));
    await tx.db
      .update(monitorPosition)
      .set({ sequence: seals.at(-1)?.sequence ?? after })
      .where(theRow);
    if (seals.length === 0) return undefined;
    const records = await sealedRecords(tx, seals);
    await countRecords(tx, records).catch(carryOn(tx, "count"));
    await postEvents(tx, records);
    return { records, alerts: await raiseAlerts(tx, records) };
  });
  for (const record of news?.records ?? []) logSecurityEvent(ctx, record);
  for (const alert of news?.alerts ?? []) logAlert(ctx, alert);
  return news !== undefined;
}

/** Counts and judges each sealed record once, in whichever process gets to it first. */
export async function monitorRecords(ctx: Context, stopped?: AbortSignal): Promise<void> {
  while (!stopped?.aborted && (await monitorSome(ctx)));
}
