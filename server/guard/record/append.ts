import type { Database } from "@/db/pool";
import { auditLogs, auditParties, auditQueue } from "@/db/schema";
import type { AuditKeys } from "@/server/platform/crypto/audit-keys";
import type { AuditRow } from "../refusal-folder";
import { type RecordValues, recordFields, recordHash } from "./record-hash";

/** Writers wait for nobody: the order of the chain is settled later, by the sealer. */
export function appendRecord(
  db: Database,
  keys: AuditKeys,
  row: AuditRow,
  parties: readonly number[] = [],
): Promise<void> {
  async function write(tx: Database): Promise<void> {
    const [{ insertId: id }] = await tx.insert(auditLogs).values(row);
    const stored = { ...row, id, time: row.time.toISOString(), details: JSON.stringify(row.details) };
    const values = recordFields.map((name) => stored[name] ?? null) as RecordValues;
    await tx.insert(auditQueue).values({ recordId: id, tag: keys.tag(recordHash(values)) });
    if (parties.length > 0)
      await tx
        .insert(auditParties)
        .values([...new Set(parties)].map((organizationId) => ({ recordId: id, organizationId, time: row.time })));
  }
  const inTransaction = "rollback" in db;
  return inTransaction ? write(db) : db.transaction(write);
}
