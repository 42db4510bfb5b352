import { collectFindings } from "@/server/features/audit/proof/findings";
import { followAuditKeys } from "@/server/features/audit/proof/follow-keys";
import {
  AFTER_A_FORGERY,
  isGenuine,
  linkTo,
  readEntries,
  type Seal,
  sealHash,
} from "@/server/features/audit/proof/format";
import { reportTampering } from "@/server/features/audit/proof/report-tampering";
import { idsIn, readRecords, sealAt } from "@/server/features/audit/proof/stored";
import type { Context } from "@/server/guard/context";
import { type RecordValues, recordFields, recordHash } from "@/server/guard/record/record-hash";
import type { StoredRecord } from "./rules";

function toRecord(values: RecordValues): StoredRecord {
  const named = Object.fromEntries(recordFields.map((name, index) => [name, values[index]]));
  return { ...named, time: new Date(String(named.time)), details: JSON.parse(String(named.details)) } as StoredRecord;
}

/**
 * The records that are still as these consecutive seals hold them, oldest first; the rest are reported.
 * So nothing that was written past Bollard reaches the rules, or has fail2ban ban an address.
 */
export async function sealedRecords(ctx: Context, seals: Seal[]): Promise<StoredRecord[]> {
  const stored = await readRecords(ctx.db, idsIn(seals));
  await followAuditKeys(ctx);
  const found = collectFindings();
  const records: StoredRecord[] = [];
  let previous = await sealAt(ctx.db, (seals[0]?.sequence ?? 0) - 1);
  for (const seal of seals) {
    const links = [linkTo(previous), AFTER_A_FORGERY, linkTo(undefined)];
    previous = seal;
    const { publicKey } = ctx.auditKeys.at(seal.sequence);
    if (!isGenuine(seal, publicKey) || !links.some((link) => sealHash(seal, link) === seal.hash)) {
      found.add({ kind: "seal-changed", seal: seal.sequence });
      continue;
    }
    for (const [id, hash] of readEntries(seal.entries)) {
      const values = stored.get(id);
      if (values && recordHash(values) === hash) records.push(toRecord(values));
      else found.add({ kind: values ? "changed" : "removed", record: id, seal: seal.sequence });
    }
  }
  const { ok, findings, findingCount } = found.verdict(records.length, seals.length);
  if (!ok) await reportTampering(ctx, { first: findings[0], findings: findingCount });
  return records.sort((a, b) => a.time.getTime() - b.time.getTime() || a.id - b.id);
}
