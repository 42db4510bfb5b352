import type { SQLWrapper } from "drizzle-orm";
import { and, eq, inArray, lt, lte, or, type SQL, sql } from "drizzle-orm";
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
  time?: SQLWrapper;
  id?: SQLWrapper;
  where: SQL | undefined;
  /** In place of the whole search. */
  part?: Search;
}

/** With more places than this, enough is in reach that one pass fills a page sooner. */
const MOST_PLACES = 12;
const MOST_CANDIDATES = 2000;
/** To read this many records is quicker than to walk through all that an organization's people did. */
const FEW_RECORDS = 10_000;
const SHORT_SPAN_MS = 7 * 86_400_000;

/** Left to choose, MariaDB 10.11 may change to one of these indexes for its order, and then walk all of it for a day's records. */
function indexHint(ctx: ActorContext, { from, to, username, address }: Search): SQL {
  if (!from || !to) return sql``;
  const zone = ctx.settings.TIME_ZONE;
  if (lastMoment(to, zone).getTime() - firstMoment(from, zone).getTime() > SHORT_SPAN_MS) return sql``;
  if (username) return sql`force index (audit_username)`;
  return address ? sql`force index (audit_address)` : sql``;
}

/** A condition for each action and full place, among these, that has a record. It reads one index entry for each. */
async function whereDone(ctx: ActorContext, actions: string[]): Promise<SQL[]> {
  const { action, organizationId, projectId, contractId, originatorId } = auditLogs;
  const columns = { action, organizationId, projectId, contractId, originatorId };
  const done = ctx.db
    .selectDistinct(columns)
    .from(auditLogs, { forceIndex: "audit_action_place" })
    .where(inArray(action, actions))
    .as("done");
  const rows = await ctx.db
    .select()
    .from(done)
    .where(or(...(auditPlaces(ctx.actor, done) ?? [])));
  return rows.map(
    (row) =>
      and(
        ...Object.entries(columns).map(([name, column]) => sql`${column} <=> ${row[name as keyof typeof row]}`),
      ) as SQL,
  );
}

async function areRare(ctx: ActorContext, actions: string[]): Promise<boolean> {
  const beyond = await ctx.db
    .select({ id: auditLogs.id })
    .from(auditLogs, { forceIndex: "audit_action" })
    .where(inArray(auditLogs.action, actions))
    .limit(1)
    .offset(FEW_RECORDS);
  return beyond.length === 0;
}

/**
 * An index gives records in order of time for one value only. So where there is a choice of places, of actions or
 * of people, each brings a page of its own, and the union is cut to one.
 */
async function ofPlaces(ctx: ActorContext, search: Search, places: SQL[] | undefined): Promise<Stretch[]> {
  const { outcome, action, username, address, memberships } = search;
  const actions = action ? [action] : outcome && outcome !== "success" ? unsuccessful[outcome] : undefined;
  const done = places && actions && (await whereDone(ctx, actions));
  if (done?.length === 0) return [];
  const anyPlace = places && or(...places);
  const along = (hint: SQL, where: SQL | undefined, part?: Search): Stretch => ({
    from: sql`${auditLogs} ${hint}`,
    where,
    part,
  });
  if (username || address) return [along(indexHint(ctx, search), anyPlace)];
  if (memberships && !(actions && (await areRare(ctx, actions))))
    return memberships.map((membership) => {
      const part = { ...search, username: membership.username, memberships: [membership] };
      return along(sql`force index (audit_username)`, anyPlace, part);
    });
  if (done) return done.map((where) => along(sql`force index (audit_action_place)`, where));
  if (actions) return actions.map((each) => along(sql`force index (audit_action)`, eq(auditLogs.action, each)));
  return (places && places.length <= MOST_PLACES ? places : [anyPlace]).map((place) => along(sql``, place));
}

async function stretches(ctx: ActorContext, search: Search): Promise<Stretch[]> {
  const places = auditPlaces(ctx.actor, auditLogs);
  if (places?.length === 0) return [];
  const inReach = places && or(...places, namesAuditedParty(ctx.actor));
  if (search.entityId || search.documentId) return [{ from: auditLogs, where: inReach }];
  if (search.documentIds) return [{ from: sql`${auditLogs} force index (audit_document)`, where: inReach }];
  const ofParties = (places ? auditedParties(ctx.actor) : []).map((party) => ({
    from: sql`${auditParties} straight_join ${auditLogs} on ${auditLogs.id} = ${auditParties.recordId}`,
    time: auditParties.time,
    id: auditParties.recordId,
    where: eq(auditParties.organizationId, party),
  }));
  return [...(await ofPlaces(ctx, search, places)), ...ofParties];
}

/** From indexes alone, and so before asking whether each record is another's private one. */
async function candidates(
  ctx: ActorContext,
  search: Search,
  after: Position | undefined,
  limit: number,
): Promise<Position[]> {
  const pages = (await stretches(ctx, search)).map(
    ({ from, time = auditLogs.time, id = auditLogs.id, where, part = search }) => {
      const older = after && and(lte(time, new Date(after[0])), or(lt(time, new Date(after[0])), lt(id, after[1])));
      return sql`(select ${id} as id, ${time} as time from ${from}
      where ${and(where, asked(ctx, part), older) ?? sql`true`}
      order by ${time} desc, ${id} desc limit ${limit})`;
    },
  );
  if (pages.length === 0) return [];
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
    // An organization's people are first looked for among everyone's records: a quiet place would
    // otherwise cost a walk through all that each of them did.
    const amongAll = batch < MOST_CANDIDATES && !search.username && !search.address;
    const next = await candidates(ctx, amongAll ? { ...search, memberships: undefined } : search, after, batch);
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
