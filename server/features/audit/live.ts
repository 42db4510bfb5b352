import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { holdsAnywhere } from "@/server/guard/actor";
import { requireNoDuty } from "@/server/guard/caller/admit";
import { authenticate } from "@/server/guard/caller/authenticate";
import type { SessionContext } from "@/server/guard/context";
import { reportFailure } from "@/server/guard/record/report-failure";
import { AppError } from "@/server/platform/errors/app-error";
import { idsIn, lastSeal, sealsAfter } from "./proof/stored";
import { auditRecord, type RecordFilters, recordsAmong, searchFor } from "./query";

const EVERY_MS = 500;
const MOST_FOR_A_USER = 10;

const watching = new Map<string, number>();
export const liveBatch = z.array(auditRecord);

/**
 * Yields an empty batch once it is listening, and then new records, newest first. It follows the seals, because
 * following ids would miss a record that commits late. Each round authenticates anew, so it ends with the caller's right.
 */
export async function* watchRecords(
  first: SessionContext & { headers: Headers },
  filters: RecordFilters,
  signal: AbortSignal | undefined,
): AsyncGenerator<z.output<typeof liveBatch>> {
  const userId = first.actor.id;
  const count = (step: number): number => {
    const open = (watching.get(userId) ?? 0) + step;
    if (open > 0) watching.set(userId, open);
    else watching.delete(userId);
    return open;
  };
  try {
    if (count(1) > MOST_FOR_A_USER) throw new AppError("RATE_LIMITED", { retryAfter: 10 });
    let after = (await lastSeal(first.db))?.sequence ?? 0;
    yield [];
    while (await sleep(EVERY_MS, true, { signal }).catch(() => false)) {
      const seals = await sealsAfter(first.db, after);
      const ctx = await authenticate(first, first.headers);
      requireNoDuty(ctx);
      if (!holdsAnywhere(ctx.actor, "audit.read"))
        throw new AppError("FORBIDDEN", { denied: { permission: "audit.read" } });
      after = seals.at(-1)?.sequence ?? after;
      if (seals.length === 0) continue;
      const records = await recordsAmong(ctx, idsIn(seals), await searchFor(ctx, filters));
      if (records.length > 0) yield liveBatch.parse(records);
    }
  } catch (error) {
    throw await reportFailure(first, "audit.live", error);
  } finally {
    count(-1);
  }
}
