import { and, eq, inArray, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { anyRow } from "@/db/any-row";
import { documentRecipients, documents, projects } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { documentFilter, idsVia, isGlobal, notOthersInternal } from "@/server/guard/reach/filters";
import { waysToDocuments } from "@/server/guard/reach/ways";
import { beyond, type Order, orderBy, type Position, sortColumn } from "./order";

export interface PageQuery {
  wanted: SQL | undefined;
  order: Order;
  after: Position | undefined;
  limit: number;
}

/** One stretch of an index that holds only documents in reach. */
export interface Stretch {
  from: SQLWrapper;
  id: SQLWrapper;
  where: SQL | undefined;
}

/** With more ways than this, enough is in reach that one pass over everything fills a page sooner. */
const MOST_STRETCHES = 40;

/** From this many on, walking every document in order fills a page sooner than sorting all that an organization received. */
const MANY_RECEIVED = 5000;

async function addressedTo(ctx: ActorContext, id: number, order?: Order): Promise<Stretch> {
  const { documentId, organizationId } = documentRecipients;
  const received = eq(organizationId, id);
  if (order && sortColumn(order)) {
    const [rows] = await ctx.db.execute(
      sql`select 1 from ${documentRecipients} where ${received} limit 1 offset ${MANY_RECEIVED}`,
    );
    const where = anyRow(sql`${documentRecipients} where ${received} and ${documentId} = ${documents.id}`);
    if ((rows as unknown as unknown[]).length > 0) return { from: documents, id: documents.id, where };
  }
  return {
    from: sql`${documentRecipients} join ${documents} on ${documents.id} = ${documentId}`,
    id: documentId,
    where: received,
  };
}

/** Joined by OR, a narrow user's ways would make MariaDB read the whole table; so each way is a stretch. */
export async function stretchesInReach(ctx: ActorContext, order?: Order, most = MOST_STRETCHES): Promise<Stretch[]> {
  const ways = waysToDocuments(ctx.actor, "document.read");
  const whole = [{ from: documents, id: documents.id, where: documentFilter(ctx.actor, "document.read") }];
  if (isGlobal(ways)) return whole;
  const owners = idsVia(ways, "organization");
  const owned =
    owners.length > 0
      ? await ctx.db.select({ id: projects.id }).from(projects).where(inArray(projects.ownerId, owners))
      : [];
  const projectIds = new Set([...idsVia(ways, "project"), ...owned.map(({ id }) => id)]);
  const direct = [
    ...[...projectIds].map((id) => eq(documents.projectId, id)),
    ...idsVia(ways, "contract").map((id) => eq(documents.contractId, id)),
    ...idsVia(ways, "originator").map((id) => eq(documents.originatorId, id)),
  ].map((where) => ({ from: documents, id: documents.id, where }));
  const addressed = await Promise.all(idsVia(ways, "recipient").map((id) => addressedTo(ctx, id, order)));
  const stretches = [...direct, ...addressed].map((stretch) => ({
    ...stretch,
    where: and(stretch.where, notOthersInternal(ctx.actor)),
  }));
  return stretches.length > Math.min(most, MOST_STRETCHES) ? whole : stretches;
}

/** The statement for the ids of one page, in order: each stretch brings a page, and the union is cut to one. */
export function pageOfStretches(stretches: Stretch[], { wanted, order, after, limit }: PageQuery): SQL {
  if (stretches.length === 0) return sql`select id from ${documents} where false`;
  const column = sortColumn(order);
  const pages = stretches.map(
    ({ from, id, where }) => sql`(select ${id} as id, ${column ?? sql`0`} as sorted from ${from}
      where ${and(where, wanted, after && beyond(order, after, id))} order by ${orderBy(order, [column, id])} limit ${limit})`,
  );
  return sql`select id from (${sql.join(pages, sql` union `)}) as pages
    order by ${orderBy(order, [sql`sorted`, sql`id`])} limit ${limit}`;
}

export function countOfStretches(stretches: Stretch[], wanted: SQL | undefined): SQL {
  const each = stretches.map(({ from, id, where }) => sql`select ${id} as id from ${from} where ${and(where, wanted)}`);
  return each.length > 0
    ? sql`select count(*) as count from (${sql.join(each, sql` union `)}) as found`
    : sql`select 0 as count`;
}
