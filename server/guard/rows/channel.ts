import { fillPlaceholders, type Query, type SQL, sql } from "drizzle-orm";
import { MySqlDialect } from "drizzle-orm/mysql-core";
import type { MySql2Client } from "drizzle-orm/mysql2";
import type { ResultSetHeader } from "mysql2";
import type { Database } from "@/db/pool";
import { listOf, namesIn, type ProvenTable, type Row } from "./proven-table";

export const plainDialect = new MySqlDialect();

/** Drizzle's types keep it private. */
export const driverOf = (plain: Database): MySql2Client =>
  (plain as unknown as { session: { client: MySql2Client } }).session.client;

/** A statement as the driver takes it, but for its placeholders. */
export type Compiled = Pick<Query, "sql" | "params">;
export type Placeholders = Record<string, unknown>;

async function send(plain: Database, statement: SQL | Compiled, values?: Placeholders): Promise<unknown> {
  const { sql: text, params } = "params" in statement ? statement : plainDialect.sqlToQuery(statement);
  const filled = values ? fillPlaceholders(params, values) : params;
  return (await driverOf(plain).query({ sql: text, rowsAsArray: true, dateStrings: true }, filled))[0];
}

type Sender<Result> = (...how: Parameters<typeof send>) => Promise<Result>;
export const fetchValues = send as Sender<Row[]>;
export const sendChange = send as Sender<ResultSetHeader>;

/** True or not. `clauses` are what follows the table's name. */
export function fetchRows(plain: Database, proven: ProvenTable, clauses: SQL): Promise<Row[]> {
  return fetchValues(plain, sql`select ${listOf(proven.name, namesIn(proven))} from ${proven.table} ${clauses}`);
}

/** A page at a time, in the order of their keys. */
export async function* everyRow(plain: Database, proven: ProvenTable, pageSize = 2000): AsyncGenerator<Row[]> {
  const key = proven.columns.slice(0, proven.keyLength);
  // Spelled out, since MariaDB uses no index to compare lists.
  const beyond = (last: Row, at = 0): SQL =>
    at + 1 === key.length
      ? sql`${key[at]} > ${last[at]}`
      : sql`(${key[at]} > ${last[at]} or ${key[at]} = ${last[at]} and ${beyond(last, at + 1)})`;
  for (let last: Row | undefined; ; ) {
    const where = last ? sql`where ${beyond(last)}` : undefined;
    const page = await fetchRows(plain, proven, sql`${where} order by ${sql.join(key, sql`, `)} limit ${pageSize}`);
    if (page.length > 0) yield page;
    const next = page.at(-1);
    // A forged number that is too large to hold exactly would be read again and again.
    if (page.length < pageSize || JSON.stringify(next) === JSON.stringify(last)) return;
    last = next;
  }
}
