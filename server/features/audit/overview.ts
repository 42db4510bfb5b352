import { and, between, eq, or, sql } from "drizzle-orm";
import { z } from "zod";
import { auditCounts } from "@/db/schema";
import { allSeries, type Series } from "@/domain/audit/outcomes";
import type { ActorContext } from "@/server/guard/context";
import { auditedParties, auditPlaces } from "@/server/guard/reach/audit-readers";
import { AppError } from "@/server/platform/errors/app-error";
import { day, isoTime } from "@/server/platform/text/fields";
import { localTime, startOfDay } from "@/server/platform/text/local-day";

/** In `auditCounts`, the organization of the rows that count every place. */
export const WHOLE_SITE = -1;
const HOUR_MS = 3_600_000;
const MOST_DAYS = 366;

/** The last 30 days unless told. A single day comes by the hour. */
export const overviewQuery = z.strictObject({ from: day.optional(), to: day.optional() });

const counts = z.object({ signIns: z.number(), failures: z.number(), refusals: z.number(), downloads: z.number() });

export const overview = z.object({
  grain: z.enum(["hour", "day"]),
  /** Those that the caller's scope can fill. */
  series: z.array(counts.keyof()),
  /** `end` is the last moment that it holds. */
  buckets: z.array(counts.extend({ start: isoTime, end: isoTime, day: z.string() })),
});

/** The start of each bucket, and the end of the last. */
function edgesOf(ctx: ActorContext, query: z.output<typeof overviewQuery>): { grain: "hour" | "day"; edges: Date[] } {
  const zone = ctx.settings.TIME_ZONE;
  const to = query.to ?? localTime(ctx.now(), zone).slice(0, 10);
  const asked = query.from ? (Date.parse(to) - Date.parse(query.from)) / (24 * HOUR_MS) + 1 : 30;
  if (asked < 1) throw new AppError("DATES_REVERSED", { field: "from" });
  const days = Math.min(asked, MOST_DAYS);
  if (days > 1)
    return {
      grain: "day",
      edges: Array.from({ length: days + 1 }, (_, index) => startOfDay(to, zone, index + 1 - days)),
    };
  const [first, last] = [startOfDay(to, zone).getTime(), startOfDay(to, zone, 1).getTime()];
  const hours = Math.ceil((last - first) / HOUR_MS);
  return {
    grain: "hour",
    edges: Array.from({ length: hours + 1 }, (_, index) => new Date(Math.min(first + index * HOUR_MS, last))),
  };
}

export async function overviewOf(
  ctx: ActorContext,
  query: z.output<typeof overviewQuery>,
): Promise<z.input<typeof overview>> {
  const { grain, edges } = edgesOf(ctx, query);
  const buckets = edges.slice(1).map((next, index) => {
    const start = edges[index] as Date;
    const none = Object.fromEntries(allSeries.map((name) => [name, 0])) as Record<Series, number>;
    return {
      start,
      end: new Date(next.getTime() - 1),
      day: localTime(start, ctx.settings.TIME_ZONE).slice(0, 10),
      ...none,
    };
  });
  const places = auditPlaces(ctx.actor, auditCounts);
  const inTime = and(
    eq(auditCounts.grain, grain),
    between(auditCounts.start, edges[0] as Date, buckets.at(-1)?.end as Date),
  );
  const inReach = places
    ? and(
        or(...places.map((place) => and(place, inTime))) ?? sql`false`,
        or(eq(auditCounts.internal, false), eq(auditCounts.originatorId, ctx.actor.organizationId ?? 0)),
      )
    : and(inTime, eq(auditCounts.organizationId, WHOLE_SITE));
  const rows = await ctx.db
    .select({
      start: auditCounts.start,
      series: auditCounts.series,
      count: sql`sum(${auditCounts.count})`.mapWith(Number),
    })
    .from(auditCounts)
    .where(inReach)
    .groupBy(auditCounts.start, auditCounts.series);
  for (const { start, series, count } of rows) {
    const bucket = buckets.find(({ end }) => start <= end);
    if (bucket) bucket[series as Series] += count;
  }
  // Sign-ins, and nearly all failures, belong to an account's organization and to no project or contract.
  const readsAccounts = !places || auditedParties(ctx.actor).length > 0;
  const series = allSeries.filter(
    (name) => readsAccounts || name === "refusals" || name === "downloads" || rows.some((row) => row.series === name),
  );
  return { grain, series, buckets };
}
