import { getTableName, sql } from "drizzle-orm";
import { driverError } from "@/server/platform/errors/database";
import type { Database } from "./pool";
import * as schema from "./schema";

export interface Account {
  user: string;
  host: string;
}

export async function currentAccount(db: Database): Promise<Account> {
  const [[row]] = (await db.execute(sql`select current_user() as name`)) as unknown as [{ name: string }[]];
  const [, user = "", host = ""] = /^(.*)@([^@]*)$/.exec(row?.name ?? "") ?? [];
  return { user, host };
}

const addOnly: unknown[] = [schema.auditLogs, schema.auditSeals];
const besideTheLog = [schema.auditParties, schema.auditEarlyDocuments, schema.formerNumbers, schema.rowHistory];

/** The app's account changes rows and nothing else, and the audit log only by adding to it. */
export async function grantAppAccount(db: Database, { user, host }: Account): Promise<void> {
  for (const table of Object.values(schema)) {
    const privileges = [...addOnly, ...besideTheLog].includes(table)
      ? "select, insert"
      : "select, insert, update, delete";
    await db.execute(sql`grant ${sql.raw(privileges)} on ${sql.identifier(getTableName(table))} to ${user}@${host}`);
  }
}

/** Any of them signs in. Connections that are open stay so. */
export async function setPasswords(db: Database, { user, host }: Account, passwords: string[]): Promise<void> {
  const ways = passwords.map((password) => sql`mysql_native_password using password(${password})`);
  await db.execute(sql`alter user ${user}@${host} identified via ${sql.join(ways, sql` or `)}`);
}

/** By trying it on no row, since rights also come from roles and from grants on the whole database. */
export async function mayChangeAuditLog(db: Database): Promise<boolean> {
  for (const table of addOnly) {
    for (const statement of [sql`update ${table} set format = 0 where false`, sql`delete from ${table} where false`]) {
      const allowed = await db.execute(statement).then(
        () => true,
        (error) => (driverError(error).code === "ER_TABLEACCESS_DENIED_ERROR" ? false : Promise.reject(error)),
      );
      if (allowed) return true;
    }
  }
  return false;
}
