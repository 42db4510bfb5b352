import { count, gt, lt, ne, or, sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { auditLogs, auditQueue, auditSeals } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { recordHash } from "@/server/guard/record/record-hash";
import type { AuditKeyChain } from "@/server/platform/crypto/audit-key-chain";
import { isDatabaseAway } from "@/server/platform/errors/database";
import { keptCheckpoints } from "./checkpoints";
import { collectFindings, type Findings, type Verdict } from "./findings";
import { followAuditKeys } from "./follow-keys";
import { type Checkpoint, isGenuine, linkTo, readEntries, SEAL_FORMAT, type Seal, sealHash } from "./format";
import { createIdSet, type IdSet } from "./id-set";
import { reportTampering } from "./report-tampering";
import { sealRecords } from "./seal";
import { everySeal, idsIn, lastSeal, readRecords, sealAt } from "./stored";

interface Check {
  db: Database;
  keys: AuditKeyChain;
  findings: Findings;
  /** The records that a seal or a tag accounts for. */
  accounted: IdSet;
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

async function checkSealed(check: Check, onProgress?: (done: number, total: number) => void): Promise<number> {
  const { db, findings, accounted } = check;
  const total = (await lastSeal(db))?.records ?? 0;
  let before: Seal | undefined;
  for await (const { seals, stored } of everySeal(db)) {
    checkChain(check, seals, before);
    for (const { sequence: seal, entries } of seals) {
      for (const [id, hash] of readEntries(entries)) {
        const values = stored.get(id);
        if (accounted.has(id)) findings.add({ kind: "repeated", record: id, seal });
        if (values) accounted.add(id);
        if (!values || recordHash(values) !== hash)
          findings.add({ kind: values ? "changed" : "removed", record: id, seal });
      }
    }
    before = seals.at(-1);
    onProgress?.(accounted.size, total);
    // A forged number that is too large to hold exactly would be read again and again.
    if (!Number.isSafeInteger(before?.sequence)) break;
  }
  return before?.sequence ?? 0;
}

/** What no hash covers: a seal's format, and a seal that stands before the first. */
async function checkOutsideChain({ db, findings }: Check): Promise<void> {
  const { sequence, format } = auditSeals;
  const [odd] = await db
    .select({ sequence })
    .from(auditSeals)
    .where(or(lt(sequence, 1), ne(format, SEAL_FORMAT)))
    .orderBy(sequence)
    .limit(1);
  if (odd) findings.add({ kind: "seal-changed", seal: odd.sequence });
}

const PAGE = 5000;

/** Seals what waits, and returns the oldest of it. Any of those that still waits afterwards is being kept from its seal. */
async function sealFirst(ctx: Context): Promise<Set<number>> {
  const waiting = await ctx.db.select().from(auditQueue).orderBy(auditQueue.recordId).limit(PAGE);
  await sealRecords(ctx).catch((error) => {
    if (isDatabaseAway(error)) throw error;
    ctx.log.error({ error }, "records were left unsealed");
  });
  return new Set(waiting.map(({ recordId }) => recordId));
}

async function checkWaiting({ db, keys, findings, accounted }: Check, overdue: Set<number>): Promise<void> {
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
    for (const { recordId, tag } of waiting) {
      const values = stored.get(recordId);
      if (values) accounted.add(recordId);
      if (!values || !keys.hasTagged(recordHash(values), tag, sealedAt))
        findings.add({ kind: values ? "changed" : "removed", record: recordId });
      else if (overdue.has(recordId)) findings.add({ kind: "unsealed", record: recordId });
      after = recordId;
    }
    if (waiting.length < PAGE) return;
  }
}

async function checkForStrangers({ db, findings, accounted }: Check): Promise<void> {
  const [all] = await db.select({ records: count() }).from(auditLogs);
  let unfound = (all?.records ?? 0) - accounted.size;
  // As text, because an inserted id may lie outside what a number holds exactly.
  for (let after: string | undefined; unfound > 0; ) {
    const rows = await db
      .select({ text: sql<string>`cast(${auditLogs.id} as char)` })
      .from(auditLogs)
      .where(after === undefined ? undefined : sql`${auditLogs.id} > cast(${after} as signed)`)
      .orderBy(auditLogs.id)
      .limit(PAGE);
    if (rows.length === 0) break;
    for (const id of rows.map(({ text }) => Number(text)).filter((each) => !accounted.has(each))) {
      findings.add({ kind: "inserted", record: id });
      unfound--;
    }
    after = rows.at(-1)?.text;
  }
  if (unfound <= 0) return;
  // With another primary key, a forged record can hide under the id of a true one.
  const [twin] = await db
    .select({ id: auditLogs.id })
    .from(auditLogs)
    .groupBy(auditLogs.id)
    .having(sql`count(*) > 1`)
    .orderBy(auditLogs.id)
    .limit(1);
  findings.add({ kind: "inserted", record: twin?.id });
}

async function checkAgainst({ db, keys, findings }: Check, kept: Checkpoint | undefined): Promise<void> {
  if (!kept) return findings.add({ kind: "damaged-checkpoint" });
  if (!isGenuine(kept, keys.at(kept.sequence).publicKey))
    return findings.add({ kind: "foreign-checkpoint", seal: kept.sequence });
  if ((await sealAt(db, kept.sequence))?.hash === kept.hash) return;
  // Seals that are younger than the checkpoint, yet come before it, were made after the cut.
  const [standing] = await db
    .select({ entries: auditSeals.entries })
    .from(auditSeals)
    .where(sql`${auditSeals.sequence} < ${kept.sequence} and ${auditSeals.time} <= ${new Date(kept.time)}`)
    .orderBy(sql`${auditSeals.sequence} desc`)
    .limit(1);
  const lastStanding = Math.max(0, ...readEntries(standing?.entries ?? "").map(([id]) => id));
  findings.add({ kind: "cut", seal: kept.sequence, record: lastStanding + 1 });
}

export interface VerifyOptions {
  /** Beside those that the data directory keeps. */
  checkpoint?: Checkpoint;
  onProgress?(done: number, total: number): void;
}

/** Checks one snapshot of the log while others go on writing, and records the verdict. */
export async function verifyLog(ctx: Context, { checkpoint, onProgress }: VerifyOptions = {}): Promise<Verdict> {
  const overdue = await sealFirst(ctx);
  // Before the snapshot, so that none of them is newer than it.
  const checkpoints = [...(await keptCheckpoints(ctx)), ...(checkpoint ? [checkpoint] : [])];
  const result = await ctx.db.transaction(
    async (db) => {
      await followAuditKeys({ ...ctx, db });
      const check = { db, keys: ctx.auditKeys, findings: collectFindings(), accounted: createIdSet() };
      const seals = await checkSealed(check, onProgress);
      await checkOutsideChain(check);
      await checkWaiting(check, overdue);
      await checkForStrangers(check);
      for (const kept of new Map(checkpoints.map((each) => [JSON.stringify(each), each])).values())
        await checkAgainst(check, kept);
      return check.findings.verdict(check.accounted.size, seals);
    },
    { isolationLevel: "repeatable read", accessMode: "read only" },
  );
  const { ok, records, seals, findingCount, findings } = result;
  if (ok) await record(ctx, { action: "AUDIT_VERIFIED", details: { records, seals } });
  else await reportTampering(ctx, { records, seals, findings: findingCount, first: findings[0] });
  return result;
}
