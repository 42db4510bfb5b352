import { getTableColumns, getTableName } from "drizzle-orm";
import type { Connection } from "mysql2";
import * as schema from "@/db/schema";
import type { BackupLine, Value } from "./format";

/** What must not come back with a restore: a session that was ended since, a link that was used, mail that was sent. */
const leftOut: unknown[] = [
  schema.sessions,
  schema.refreshTokens,
  schema.links,
  schema.challenges,
  schema.outbox,
  schema.transmittalNotices,
  schema.processes,
  schema.looseFiles,
  schema.uploads,
];

const CHUNK_LENGTH = 65_536;

const asValue = (value: unknown): Value =>
  Buffer.isBuffer(value) ? { base64: value.toString("base64") } : (value as Value);
const asLine = (line: BackupLine): string => `${JSON.stringify(line)}\n`;

/** Call it on a connection that is in a snapshot. */
export async function* dumpTables(connection: Connection): AsyncGenerator<string> {
  let rows = 0;
  for (const table of Object.values(schema).filter((each) => !leftOut.includes(each))) {
    const name = getTableName(table);
    const columns = Object.values(getTableColumns(table)).map((column) => column.name);
    let chunk = asLine({ table: name, columns });
    const query = {
      sql: "select ?? from ??",
      values: [columns, name],
      rowsAsArray: true,
      dateStrings: true,
      supportBigNumbers: true,
    };
    for await (const row of connection.query(query).stream()) {
      chunk += asLine(row.map(asValue));
      rows++;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = "";
    }
    yield chunk;
  }
  yield asLine({ end: { rows } });
}
