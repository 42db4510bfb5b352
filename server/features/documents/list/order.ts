import { and, eq, gt, isNotNull, isNull, lt, or, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { documents } from "@/db/schema";
import { sortKey } from "@/db/spelling";

export const sorts = ["created", "number", "title", "date", "updated", "relevance"] as const;
export type Sort = (typeof sorts)[number];

export interface Order {
  sort: Sort;
  descending: boolean;
}

/** The sorted value and the id of the last row seen. Ids grow with time, so `created` needs no value. */
export type Position = [value: string | null, id: string];

const columns = {
  created: undefined,
  relevance: undefined,
  number: documents.numberKey,
  title: documents.titleKey,
  date: documents.date,
  updated: documents.updatedAt,
};

export function sortColumn({ sort }: Order): SQLWrapper | undefined {
  return columns[sort];
}

/** The column that a position's value is from. */
export function sortedValue(order: Order): SQLWrapper | undefined {
  return order.sort === "number" || order.sort === "title" ? documents[order.sort] : sortColumn(order);
}

export function positionOf(
  { sort }: Order,
  document: { id: string; number: string; title: string; date: string | null; updatedAt: Date },
): Position {
  if (sort === "updated") return [document.updatedAt.toISOString().replace("T", " ").slice(0, -1), document.id];
  return [sort === "created" || sort === "relevance" ? null : document[sort], document.id];
}

export function orderBy({ descending }: Order, terms: (SQLWrapper | undefined)[]): SQL {
  return sql.join(
    terms.flatMap((column) => (column ? sql`${column} ${sql.raw(descending ? "desc" : "asc")}` : [])),
    sql`, `,
  );
}

/** MariaDB sorts a missing date before every other. */
export function beyond(order: Order, [value, id]: Position, idColumn: SQLWrapper): SQL | undefined {
  const past = order.descending ? lt : gt;
  const column = sortColumn(order);
  if (!column) return past(idColumn, id);
  if (value === null)
    return or(and(isNull(column), past(idColumn, id)), order.descending ? undefined : isNotNull(column));
  const undatedLast = order.descending && order.sort === "date" ? isNull(column) : undefined;
  const key = order.sort === "number" || order.sort === "title" ? sortKey(value) : sql`${value}`;
  return or(past(column, key), and(eq(column, key), past(idColumn, id)), undatedLast);
}
