import { sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { auditLogs, auditParties, auditQueue } from "@/db/schema";
import type { AuditKeys } from "@/server/platform/crypto/audit-keys";
import type { AuditRow } from "../refusal-folder";
import { writeAtCommit } from "../rows/checked-database";
import type { PendingRecord } from "../rows/history";
import { preparedChange } from "../rows/prepared";
import { type RecordValues, recordFields, recordHash } from "./record-hash";

const written = recordFields.filter((name) => name !== "id");
const insertRecord = preparedChange((db) =>
  db.insert(auditLogs).values(Object.fromEntries(written.map((name) => [name, sql.placeholder(name)])) as never),
);
const enqueue = preparedChange((db) =>
  db.insert(auditQueue).values({ recordId: sql.placeholder("id"), tag: sql.placeholder("tag") }),
);

/** Writers wait for nobody: the order of the chain is settled later, by the sealer. */
export function pendingRecord(keys: AuditKeys, given: AuditRow, parties: readonly number[] = []): PendingRecord {
  return async (tx, more) => {
    const row = { ...given, details: { ...given.details, ...more } };
    const { insertId: id } = await insertRecord(
      tx,
      Object.fromEntries(written.map((name) => [name, row[name] ?? null])),
    );
    const stored = { ...row, id, time: row.time.toISOString(), details: JSON.stringify(row.details) };
    const values = recordFields.map((name) => stored[name] ?? null) as RecordValues;
    await enqueue(tx, { id, tag: keys.tag(recordHash(values)) });
    if (parties.length > 0)
      await tx
        .insert(auditParties)
        .values([...new Set(parties)].map((organizationId) => ({ recordId: id, organizationId, time: row.time })));
    return id;
  };
}

export function appendRecord(db: Database, keys: AuditKeys, row: AuditRow, parties?: readonly number[]): Promise<void> {
  return writeAtCommit(db, pendingRecord(keys, row, parties));
}
