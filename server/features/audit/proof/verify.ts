import { count, lt, ne, or, sql } from "drizzle-orm";
import { auditLogs, auditQueue, auditSeals, rowHistory } from "@/db/schema";
import { type Context, inReadOnlySnapshot } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import type { RecordValues } from "@/server/guard/record/record-hash";
import { isDatabaseAway } from "@/server/platform/errors/database";
import { type Check, checkSealed, checkWaiting, PAGE } from "./check-records";
import { compareRows, vouchedChanges } from "./check-rows";
import { keptCheckpoints } from "./checkpoints";
import { collectFindings, type Verdict } from "./findings";
import { followAuditKeys } from "./follow-keys";
import { type Checkpoint, isGenuine, readEntries, SEAL_FORMAT } from "./format";
import { createIdSet } from "./id-set";
import { reportTampering } from "./report-tampering";
import { sealRecords } from "./seal";
import { sealAt } from "./stored";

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

/** Seals what waits, and returns the oldest of it. Any of those that still waits afterwards is being kept from its seal. */
async function sealFirst(ctx: Context): Promise<Set<number>> {
  const waiting = await ctx.db.select().from(auditQueue).orderBy(auditQueue.recordId).limit(PAGE);
  await sealRecords(ctx).catch((error) => {
    if (isDatabaseAway(error)) throw error;
    ctx.log.error({ error }, "records were left unsealed");
  });
  return new Set(waiting.map(({ recordId }) => recordId));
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

/** Checks one snapshot of the log and of the rows that it speaks of while others go on writing, and records the verdict. */
export async function verifyLog(ctx: Context, { checkpoint, onProgress }: VerifyOptions = {}): Promise<Verdict> {
  const overdue = await sealFirst(ctx);
  // Before the snapshot, so that none of them is newer than it.
  const checkpoints = [...(await keptCheckpoints(ctx)), ...(checkpoint ? [checkpoint] : [])];
  const result = await inReadOnlySnapshot(ctx, async (snapshot) => {
    const { db } = snapshot;
    await followAuditKeys(snapshot);
    let entries = 0;
    const findings = collectFindings();
    async function onRecords(intact: RecordValues[]): Promise<void> {
      for await (const changes of vouchedChanges(db, intact, findings)) entries += changes.length;
    }
    const check = { db, keys: ctx.auditKeys, findings, accounted: createIdSet(), onRecords };
    const seals = (await checkSealed(check, { onProgress }))?.sequence ?? 0;
    await checkOutsideChain(check);
    await checkWaiting(check, overdue);
    await checkForStrangers(check);
    for (const kept of new Map(checkpoints.map((each) => [JSON.stringify(each), each])).values())
      await checkAgainst(check, kept);
    // The entries of a record that is itself at fault have been counted by nobody, and are no news.
    if (findings.verdict(0, 0).ok && (await db.$count(rowHistory)) !== entries) findings.add({ kind: "history-added" });
    const { size } = check.accounted;
    const rows = await compareRows(snapshot, findings.add, () => onProgress?.(size, size));
    return { ...findings.verdict(size, seals), rows };
  });
  const { ok, records, seals, rows, findingCount, findings } = result;
  if (ok) await record(ctx, { action: "AUDIT_VERIFIED", details: { records, seals, rows } });
  else await reportTampering(ctx, { records, seals, findings: findingCount, first: findings[0] });
  return result;
}
