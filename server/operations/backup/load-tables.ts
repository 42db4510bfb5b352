import { type SQL, sql } from "drizzle-orm";
import { migrate, tablesIn } from "@/db/migrate";
import type { Database } from "@/db/pool";
import { hasRowKey } from "@/server/features/audit/rows/first-digests";
import { OperatorError } from "@/server/platform/errors/operator-error";
import type { BackupHead, BackupLine, Value } from "./format";

const BATCH_LENGTH = 500_000;
const MIGRATIONS_WITH_DIGESTS = 10;

/** A name from a backup is data like the rest: anyone who has the public key can make one. */
function identifier(name: unknown): SQL {
  if (typeof name !== "string" || !/^\w+$/.test(name))
    throw new OperatorError("The backup names a table or column that cannot be Bollard's.");
  return sql`${sql.identifier(name)}`;
}

function asParameter(value: Value): string | number | null | Buffer {
  return typeof value === "object" && value !== null ? Buffer.from(String(value.base64), "base64") : value;
}

/** Builds the schema as it was when the backup was made, and fills it. `db` is one connection, with the right to do that. */
export async function loadTables(
  db: Database,
  head: BackupHead,
  lines: AsyncIterable<unknown>,
  onRows: (count: number) => void,
): Promise<void> {
  await db.execute(sql`set foreign_key_checks = 0, sql_mode = concat(@@sql_mode, ',NO_AUTO_VALUE_ON_ZERO')`);
  for (const name of await tablesIn(db)) await db.execute(sql`drop table ${identifier(name)}`);
  await migrate(db, head.migrations);
  let into: SQL | undefined;
  let batch: ReturnType<typeof asParameter>[][] = [];
  let [length, rows] = [0, 0];
  async function flush(): Promise<void> {
    // The driver writes an array of arrays as a list of rows.
    if (batch.length > 0) await db.execute(sql`insert into ${into} values ${sql.param(batch)}`);
    rows += batch.length;
    [batch, length] = [[], 0];
    onRows(rows);
  }
  for await (const line of lines as AsyncIterable<BackupLine>) {
    if (Array.isArray(line)) {
      batch.push(line.map(asParameter));
      length += JSON.stringify(line).length;
      if (length >= BATCH_LENGTH) await flush();
      continue;
    }
    await flush();
    if ("end" in line) {
      if (line.end.rows !== rows) break;
      // Otherwise its rows would be taken for an older release's, and all made true.
      if (head.migrations >= MIGRATIONS_WITH_DIGESTS && !(await hasRowKey(db)))
        throw new OperatorError(
          "The backup lacks the key that proves its rows, so the database had been tampered with. Choose an earlier one with --snapshot.",
        );
      return void (await db.execute(sql`set foreign_key_checks = 1`));
    }
    // A migration may have put rows there, which the backup holds too.
    await db.execute(sql`delete from ${identifier(line.table)}`);
    into = sql`${identifier(line.table)} (${sql.join(line.columns.map(identifier), sql`, `)})`;
  }
  throw new OperatorError("The backup is cut short. Choose an earlier one with --snapshot.");
}
