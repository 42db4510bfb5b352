import { and, count, desc, eq, gt, isNotNull, max, type SQL } from "drizzle-orm";
import { auditLogs, outbox } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import type { Payloads } from "./enqueue";

const REMEMBERED_MS = 7 * 86_400_000;

export interface Failures {
  /** How many have failed and will be tried again. */
  waiting: number;
  /** How many were given up in the last seven days. */
  givenUp: number;
  /** What the other side said of one of them. */
  cause: string | null;
}

export async function failingNow(ctx: Context, kind: keyof Payloads, more?: SQL): Promise<Omit<Failures, "givenUp">> {
  const [found] = await ctx.db
    .select({ waiting: count(), cause: max(outbox.failure) })
    .from(outbox)
    .where(and(eq(outbox.kind, kind), isNotNull(outbox.failure), more));
  return found as Omit<Failures, "givenUp">;
}

/** Of the whole site, or of the mail to one user. */
export async function deliveryFailures(ctx: Context, kind: keyof Payloads, userId?: string): Promise<Failures> {
  const { waiting, cause } = await failingNow(ctx, kind, userId ? eq(outbox.userId, userId) : undefined);
  const { action, entityId, time, details } = auditLogs;
  const since = new Date(ctx.now().getTime() - REMEMBERED_MS);
  const records = await ctx.db
    .select({ details })
    .from(auditLogs)
    .where(and(eq(action, "DELIVERY_FAILED"), gt(time, since), userId ? eq(entityId, userId) : undefined))
    .orderBy(desc(time))
    .limit(1000);
  const lost = records.map((each) => each.details).filter((each) => each.kind === kind);
  const [last] = lost;
  return { waiting, givenUp: lost.length, cause: cause ?? (last ? String(last.lastFailure ?? last.cause) : null) };
}
