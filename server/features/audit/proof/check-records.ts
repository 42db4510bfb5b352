import { gt } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { auditQueue } from "@/db/schema";
import { type RecordValues, recordHash } from "@/server/guard/record/record-hash";
import type { AuditKeyChain } from "@/server/platform/crypto/audit-key-chain";
import type { Findings } from "./findings";
import { isGenuine, linkTo, readEntries, type Seal, sealHash } from "./format";
import type { IdSet } from "./id-set";
import { everySeal, idsIn, lastSeal, readRecords } from "./stored";

export const PAGE = 5000;

export interface Check {
  db: Database;
  keys: AuditKeyChain;
  findings: Findings;
  /** The records that a seal or a tag accounts for. */
  accounted: IdSet;
  /** Is given those of them that are intact, in the order in which their changes were made. */
  onRecords(intact: RecordValues[]): Promise<void>;
}

function checkChain({ keys, findings }: Check, seals: Seal[], before: Seal | undefined): void {
  const previousOf = (index: number): Seal | undefined => seals[index - 1] ?? before;
  const isLinked = (seal: Seal, index: number): boolean => sealHash(seal, linkTo(previousOf(index))) === seal.hash;
  const isSigned = (seal: Seal): boolean => isGenuine(seal, keys.at(seal.sequence).publicKey);
  // A signature takes as long as fifty hashes, and the last one of an unbroken chain vouches for the rest.
  if (seals.every(isLinked) && isSigned(seals.at(-1) as Seal)) return;
  for (const [index, seal] of seals.entries()) {
    const previous = previousOf(index);
    const expected = (previous?.sequence ?? 0) + 1;
    const [first] = idsIn([seal]);
    if (seal.sequence !== expected) {
      findings.add({
        kind: "seal-removed",
        seal: expected,
        record: (previous ? Math.max(...idsIn([previous])) : 0) + 1,
      });
    } else if (!isSigned(seal) || !isLinked(seal, index)) {
      findings.add({ kind: "seal-changed", seal: seal.sequence, record: first });
    }
  }
}

/** Returns the last seal. */
export async function checkSealed(
  check: Check,
  { after, onProgress }: { after?: Seal; onProgress?(done: number, total: number): void },
): Promise<Seal | undefined> {
  const { db, findings, accounted } = check;
  const total = (await lastSeal(db))?.records ?? 0;
  let before = after;
  for await (const { seals, stored } of everySeal(db, after?.sequence)) {
    checkChain(check, seals, before);
    const intact: RecordValues[] = [];
    for (const { sequence: seal, entries } of seals) {
      for (const [id, hash] of readEntries(entries)) {
        const values = stored.get(id);
        if (accounted.has(id)) findings.add({ kind: "repeated", record: id, seal });
        if (values) accounted.add(id);
        if (values && recordHash(values) === hash) intact.push(values);
        else findings.add({ kind: values ? "changed" : "removed", record: id, seal });
      }
    }
    await check.onRecords(intact);
    before = seals.at(-1);
    onProgress?.(accounted.size, total);
    // A forged number that is too large to hold exactly would be read again and again.
    if (!Number.isSafeInteger(before?.sequence)) break;
  }
  return before;
}

export async function checkWaiting(
  { db, keys, findings, accounted, onRecords }: Check,
  overdue = new Set<number>(),
): Promise<void> {
  const sealedAt = (await lastSeal(db))?.time;
  for (let after = -1; ; ) {
    const waiting = await db
      .select()
      .from(auditQueue)
      .where(gt(auditQueue.recordId, after))
      .orderBy(auditQueue.recordId)
      .limit(PAGE);
    const stored = await readRecords(
      db,
      waiting.map(({ recordId }) => recordId),
    );
    const intact: RecordValues[] = [];
    for (const { recordId, tag } of waiting) {
      const values = stored.get(recordId);
      if (values) accounted.add(recordId);
      if (values && keys.hasTagged(recordHash(values), tag, sealedAt)) {
        intact.push(values);
        if (overdue.has(recordId)) findings.add({ kind: "unsealed", record: recordId });
      } else findings.add({ kind: values ? "changed" : "removed", record: recordId });
      after = recordId;
    }
    await onRecords(intact);
    if (waiting.length < PAGE) return;
  }
}
