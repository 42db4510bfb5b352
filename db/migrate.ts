import { join } from "node:path";
import { sql } from "drizzle-orm";
import { readMigrationFiles } from "drizzle-orm/migrator";
import type { RowDataPacket } from "mysql2";
import { driverError, isDatabaseAway } from "@/server/platform/errors/database";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { packageRoot } from "@/server/platform/system/package-root";
import type { Database } from "./pool";

/** What MariaDB answers when a statement has been run before. */
const alreadyDone = new Set([
  "ER_TABLE_EXISTS_ERROR",
  "ER_BAD_TABLE_ERROR",
  "ER_DUP_FIELDNAME",
  "ER_DUP_KEYNAME",
  "ER_FK_DUP_NAME",
  "ER_CANT_CREATE_TABLE",
  "ER_CANT_DROP_FIELD_OR_KEY",
]);

async function rows(db: Database, query: ReturnType<typeof sql>): Promise<RowDataPacket[]> {
  const [found] = await db.execute(query);
  return found as unknown as RowDataPacket[];
}

export async function tablesIn(db: Database): Promise<string[]> {
  const found = await rows(
    db,
    sql`select table_name as name from information_schema.tables where table_schema = database()`,
  );
  return found.map(({ name }) => name);
}

export function knownMigrations(): ReturnType<typeof readMigrationFiles> {
  return readMigrationFiles({ migrationsFolder: join(packageRoot(), "db/migrations") });
}

/**
 * Applies drizzle-kit's migrations, or the first `count` of them; `db` must be a single connection, which holds the lock.
 * MariaDB cannot roll back a schema change, and Drizzle's own migrator never recovers from a crash in
 * the middle of a migration. So progress is kept statement by statement.
 */
export async function migrate(db: Database, count?: number): Promise<void> {
  const [lock] = await rows(db, sql`select get_lock(concat('bollard.migrate.', database()), 3600) as held`);
  if (!lock?.held) throw new OperatorError("Another Bollard process has been migrating the database for an hour.");
  await db.execute(sql`create table if not exists migrations
    (migration int not null, statement int not null, done boolean not null, primary key (migration, statement))`);
  const begun = await rows(db, sql`select migration, statement, done from migrations`);
  const known = knownMigrations().slice(0, count);
  if (begun.some((row) => row.migration >= known.length)) {
    throw new OperatorError("The database belongs to a newer Bollard than this one. Upgrade Bollard.");
  }
  for (const [migration, file] of known.entries()) {
    for (const [statement, text] of file.sql.entries()) {
      const earlier = begun.find((row) => row.migration === migration && row.statement === statement);
      if (earlier?.done) continue;
      await db.execute(sql`insert ignore into migrations values (${migration}, ${statement}, false)`);
      const step = sql`migration = ${migration} and statement = ${statement}`;
      try {
        await db.execute(sql.raw(text));
      } catch (error) {
        // One that was refused is not to be taken for interrupted. One whose answer was lost may well have run.
        if (!earlier && !isDatabaseAway(error)) await db.execute(sql`delete from migrations where ${step}`);
        if (!earlier || !alreadyDone.has(driverError(error).code ?? "")) throw error;
      }
      await db.execute(sql`update migrations set done = true where ${step}`);
    }
  }
}
