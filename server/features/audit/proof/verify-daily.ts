import type { Context } from "@/server/guard/context";
import { isDatabaseAway } from "@/server/platform/errors/database";
import { readKept, writeKept } from "./kept-files";
import { reportTampering } from "./report-tampering";
import { verifyLog } from "./verify";

const DAY_MS = 86_400_000;
const LAST_RUN = "daily-verification.txt";

/** The time of the last run is kept in a file. In the database, it could be forged to put the next one off for ever. */
export async function verifyDaily(ctx: Context, stopped?: AbortSignal): Promise<void> {
  const lastRun = await readKept(ctx, LAST_RUN);
  if (lastRun) {
    if (Math.abs(ctx.now().getTime() - Date.parse(String(lastRun))) < DAY_MS) return;
    await verifyLog(ctx, { onProgress: () => stopped?.throwIfAborted() }).catch(async (error) => {
      if (!stopped?.aborted && !isDatabaseAway(error))
        await reportTampering(ctx, { first: { kind: "unreadable" }, findings: 1 });
      throw error;
    });
  }
  await writeKept(ctx, LAST_RUN, ctx.now().toISOString());
}
