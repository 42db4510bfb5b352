import { and, eq, inArray, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { documentRecipients, documents, projects } from "@/db/schema";
import type { Reader } from "@/server/features/search/timed-reader";
import type { ActorContext } from "@/server/guard/context";
import { documentFilter, idsVia, isGlobal, notOthersInternal } from "@/server/guard/reach/filters";
import { waysToDocuments } from "@/server/guard/reach/ways";
import { beyond, type Order, orderBy, type Position, sortColumn, sortedValue } from "./order";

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
  /** The same as `from`, but MariaDB must sort its rows, and cannot look for them along the sorted column's index. */
  sortedApart?: SQLWrapper;
}

/** With more ways than this, enough is in reach that one pass over everything fills a page sooner. */
const MOST_STRETCHES = 40;

const withoutOrders = sql`${documents} ignore index for order by
  (document_in_number_order, document_in_title_order, document_by_date, document_by_update)`;

/** Joined by OR, a narrow user's ways would make MariaDB read the whole table; so each way is a stretch. */
export async function stretchesInReach(ctx: ActorContext, most = MOST_STRETCHES): Promise<Stretch[]> {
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
  ].map((where) => ({ from: documents, id: documents.id, where, sortedApart: withoutOrders }));
  const addressed = idsVia(ways, "recipient").map((id) => ({
    from: sql`${documentRecipients} join ${documents} on ${documents.id} = ${documentRecipients.documentId}`,
    id: documentRecipients.documentId,
    where: eq(documentRecipients.organizationId, id),
  }));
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

/** How many of the site's documents a sorted page is first looked for among. */
const NEAREST = 2000;

/**
 * Nothing tells MariaDB whether a stretch's documents come early in an order or after a million others, as a project's
 * numbers do. So the nearest are tried first, and only then is the whole stretch sorted.
 */
export async function idsOfPage(read: Reader, stretches: Stretch[], page: PageQuery): Promise<string[]> {
  const idsOf = async (statement: SQL): Promise<string[]> =>
    (await read<{ id: string }>(statement)).map(({ id }) => id);
  const { order, after, wanted, limit } = page;
  const column = sortColumn(order);
  if (!column || !stretches.some(({ sortedApart }) => sortedApart)) return idsOf(pageOfStretches(stretches, page));
  const [edge] = await read<{ value: string | null; id: string }>(sql`select ${sortedValue(order)} as value, id
    from ${documents} where id = (select id from ${documents} where ${after ? beyond(order, after, documents.id) : sql`true`}
    order by ${orderBy(order, [column, documents.id])} limit 1 offset ${NEAREST})`);
  if (edge) {
    const isNear = beyond({ ...order, descending: !order.descending }, [edge.value, edge.id], documents.id);
    const near = await idsOf(pageOfStretches(stretches, { ...page, wanted: and(wanted, isNear) }));
    if (near.length === limit) return near;
  }
  const apart = stretches.map((stretch) => ({ ...stretch, from: stretch.sortedApart ?? stretch.from }));
  return idsOf(pageOfStretches(apart, page));
}

export function countOfStretches(stretches: Stretch[], wanted: SQL | undefined): SQL {
  const each = stretches.map(({ from, id, where }) => sql`select ${id} as id from ${from} where ${and(where, wanted)}`);
  return each.length > 0
    ? sql`select count(*) as count from (${sql.join(each, sql` union `)}) as found`
    : sql`select 0 as count`;
}
