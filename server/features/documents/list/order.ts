import { and, eq, gt, isNotNull, isNull, lt, or, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { documents } from "@/db/schema";

export const sorts = ["created", "number", "title", "date"] as const;
export type Sort = (typeof sorts)[number];

export interface Order {
  sort: Sort;
  descending: boolean;
}

/** The sorted value and the id of the last row seen. Ids grow with time, so `created` needs no value. */
export type Position = [value: string | null, id: string];

export function sortColumn({ sort }: Order): SQLWrapper | undefined {
  return sort === "created" ? undefined : documents[sort];
}

export function orderBy({ descending }: Order, columns: (SQLWrapper | undefined)[]): SQL {
  return sql.join(
    columns.flatMap((column) => (column ? sql`${column} ${sql.raw(descending ? "desc" : "asc")}` : [])),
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
  return or(past(column, value), and(eq(column, value), past(idColumn, id)), undatedLast);
}
