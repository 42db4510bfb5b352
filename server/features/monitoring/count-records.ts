import { TZDate } from "@date-fns/tz";
import { sql } from "drizzle-orm";
import { auditCounts } from "@/db/schema";
import { seriesOf } from "@/domain/audit/outcomes";
import { WHOLE_SITE } from "@/server/features/audit/overview";
import type { Context } from "@/server/guard/context";
import type { StoredRecord } from "./rules";

type Count = typeof auditCounts.$inferInsert;

/** On the site's clock, since some zones are not a whole number of hours from UTC. */
function startsOf(time: Date, zone: string): Record<Count["grain"], Date> {
  const local = new TZDate(time, zone);
  const hour = new Date(
    time.getTime() - (local.getMinutes() * 60 + local.getSeconds()) * 1000 - local.getMilliseconds(),
  );
  return { hour, day: new Date(local.setHours(0, 0, 0, 0)) };
}

export async function countRecords(ctx: Context, records: readonly StoredRecord[]): Promise<void> {
  const charted = records.filter(({ action }) => seriesOf(action));
  if (charted.length === 0) return;

  const counts = new Map<string, Count>();
  for (const record of charted) {
    const own = {
      organizationId: record.organizationId ?? 0,
      projectId: record.projectId ?? 0,
      contractId: record.contractId ?? 0,
      originatorId: record.originatorId ?? 0,
      internal: Boolean(record.details.internal || record.details.draft || record.details.transmittalId),
    };
    const site = { organizationId: WHOLE_SITE, projectId: 0, contractId: 0, originatorId: 0, internal: false };
    const folded = typeof record.details.count === "number" ? record.details.count : 1;
    for (const [grain, start] of Object.entries(startsOf(record.time, ctx.settings.TIME_ZONE))) {
      for (const place of [own, site]) {
        const key = { grain: grain as Count["grain"], start, series: seriesOf(record.action) as string, ...place };
        const name = JSON.stringify(key);
        counts.set(name, { ...key, count: (counts.get(name)?.count ?? 0) + folded });
      }
    }
  }
  await ctx.db
    .insert(auditCounts)
    .values([...counts.values()])
    .onDuplicateKeyUpdate({ set: { count: sql`${auditCounts.count} + values(${auditCounts.count})` } });
}
