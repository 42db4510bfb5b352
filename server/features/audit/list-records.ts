import type { SQLWrapper } from "drizzle-orm";
import { and, eq, lt, lte, or, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { auditLogs, auditParties } from "@/db/schema";
import { unsuccessful } from "@/domain/audit/outcomes";
import type { ActorContext } from "@/server/guard/context";
import { auditedParties, auditPlaces, namesAuditedParty } from "@/server/guard/reach/audit-readers";
import { type Page, pageInput, readPage } from "@/server/platform/limits/paging";
import { instant } from "@/server/platform/text/fields";
import { firstMoment, lastMoment } from "@/server/platform/text/local-day";
import { type AuditRecord, asked, recordFilters, recordsAmong, type Search, searchFor } from "./query";

export const auditQuery = recordFilters.extend(pageInput);

type Position = [time: string, id: number];

interface Stretch {
  from: SQLWrapper;
  time: SQLWrapper;
  id: SQLWrapper;
  where: SQL | undefined;
  /** In place of the whole search. */
  part?: Search;
}

/** With more places than this, enough is in reach that one pass fills a page sooner. */
const MOST_PLACES = 12;
const MOST_CANDIDATES = 2000;
const SHORT_SPAN_MS = 7 * 86_400_000;

/**
 * An index gives records in order of time for one value only. So where there is a choice of places, of actions or
 * of people, each brings a page of its own, and the union is cut to one.
 */
function stretches(ctx: ActorContext, search: Search): Stretch[] {
  const { outcome, action, username, memberships, entityId, documentId, documentIds } = search;
  const places = auditPlaces(ctx.actor, auditLogs);
  const anyPlace = places && (or(...places, namesAuditedParty(ctx.actor)) ?? sql`false`);
  const { time, id } = auditLogs;
  if (entityId || documentId) return [{ from: auditLogs, time, id, where: anyPlace }];
  if (documentIds) return [{ from: sql`${auditLogs} force index (audit_document)`, time, id, where: anyPlace }];
  const byAction = outcome && outcome !== "success" && !action && !username;
  const actions = byAction ? unsuccessful[outcome].map((each) => eq(auditLogs.action, each)) : [undefined];
  const byPlace = places && places.length > 0 && places.length <= MOST_PLACES;
  const from = (part: Search): SQL => sql`${auditLogs} ${indexHint(ctx, part)}`;
  const ofPlaces =
    memberships?.length && !username && !byAction
      ? memberships.map((membership) => {
          const part = { ...search, username: membership.username, memberships: [membership] };
          return { from: from(part), time, id, where: byPlace ? or(...places) : anyPlace, part };
        })
      : (byPlace ? places : [anyPlace]).flatMap((place) =>
          actions.map((each) => ({ from: from(search), time, id, where: and(place, each) })),
        );
  const ofParties = (byPlace ? auditedParties(ctx.actor) : []).map((party) => ({
    from: sql`${auditParties} straight_join ${auditLogs} on ${id} = ${auditParties.recordId}`,
    time: auditParties.time,
    id: auditParties.recordId,
    where: eq(auditParties.organizationId, party),
  }));
  return [...ofPlaces, ...ofParties];
}

/** Left to choose, MariaDB 10.11 may change to one of these indexes for its order, and then walk all of it for a day's records. */
function indexHint(ctx: ActorContext, { from, to, username, address }: Search): SQL {
  if (!from || !to) return sql``;
  const zone = ctx.settings.TIME_ZONE;
  if (lastMoment(to, zone).getTime() - firstMoment(from, zone).getTime() > SHORT_SPAN_MS) return sql``;
  if (username) return sql`force index (audit_username)`;
  return address ? sql`force index (audit_address)` : sql``;
}

/** From indexes alone, and so before asking whether each record is another's private one. */
async function candidates(
  ctx: ActorContext,
  search: Search,
  after: Position | undefined,
  limit: number,
): Promise<Position[]> {
  const pages = stretches(ctx, search).map(({ from, time, id, where, part = search }) => {
    const older = after && and(lte(time, new Date(after[0])), or(lt(time, new Date(after[0])), lt(id, after[1])));
    return sql`(select ${id} as id, ${time} as time from ${from}
      where ${and(where, asked(ctx, part), older) ?? sql`true`}
      order by ${time} desc, ${id} desc limit ${limit})`;
  });
  const rows = await ctx.db
    .select({ time: sql`time`.mapWith(auditLogs.time), id: sql<number>`id` })
    .from(sql`(${sql.join(pages, sql` union `)}) as pages`)
    .orderBy(sql`time desc, id desc`)
    .limit(limit);
  return rows.map((row) => [row.time.toISOString(), row.id]);
}

export async function findRecords(
  ctx: ActorContext,
  search: Search,
  start: Position | undefined,
  limit: number,
): Promise<AuditRecord[]> {
  const found: AuditRecord[] = [];
  for (let [after, batch] = [start, limit]; found.length < limit; batch = Math.min(batch * 4, MOST_CANDIDATES)) {
    const next = await candidates(ctx, search, after, batch);
    const ids = next.map(([, id]) => id);
    found.push(...(await recordsAmong(ctx, ids, search)));
    if (next.length < batch) break;
    after = next.at(-1);
  }
  return found.slice(0, limit);
}

export function listRecords(ctx: ActorContext, query: z.output<typeof auditQuery>): Promise<Page<AuditRecord>> {
  return readPage(ctx, query, {
    key: z.tuple([instant, z.int()]),
    rows: async (start, limit) => findRecords(ctx, await searchFor(ctx, query), start, limit),
    keyOf: (row): Position => [row.time.toISOString(), row.id],
  });
}
