import { type SQL, sql } from "drizzle-orm";

/** EXISTS, asked row by row. MariaDB may work a true EXISTS out for the whole table at once, however few rows a page needs. */
export function anyRow(fromAndWhere: SQL): SQL {
  return sql`((select 1 from ${fromAndWhere} limit 1) is not null)`;
}
