import { and, between, eq, inArray, sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { auditQueue, auditSeals } from "@/db/schema";
import { type Context, inTransaction } from "@/server/guard/context";
import { recordHash } from "@/server/guard/record/record-hash";
import { isDuplicate } from "@/server/platform/errors/database";
import { followAuditKeys } from "./follow-keys";
import {
  AFTER_A_FORGERY,
  type Entry,
  isGenuine,
  linkTo,
  SEAL_FORMAT,
  type Seal,
  sealHash,
  signedText,
  writeEntries,
} from "./format";
import { reportTampering } from "./report-tampering";
import { lastSeal, readRecords } from "./stored";

/** An export carries the whole seal of each of its records. */
const MOST_IN_A_SEAL = 250;

export function nextSeal(ctx: Pick<Context, "auditKeys" | "now">, last: Seal | undefined, entries: Entry[]): Seal {
  const body = {
    sequence: (last?.sequence ?? 0) + 1,
    records: (last?.records ?? 0) + entries.length,
    time: ctx.now().toISOString(),
    entries: writeEntries(entries),
  };
  const previous = !last || isGenuine(last, ctx.auditKeys.at(last.sequence).publicKey) ? linkTo(last) : AFTER_A_FORGERY;
  const unsigned = { ...body, hash: sealHash(body, previous) };
  return { ...unsigned, signature: ctx.auditKeys.at(body.sequence).sign(signedText(unsigned)) };
}

function reject(ctx: Context, ids: number[]): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const [{ affectedRows }] = await tx.db
      .update(auditQueue)
      .set({ rejected: true })
      .where(and(inArray(auditQueue.recordId, ids), eq(auditQueue.rejected, false)));
    if (affectedRows > 0)
      await reportTampering(tx, { first: { kind: "changed", record: ids[0] }, findings: ids.length });
  });
}

/** By a join, which locks these rows alone. `in (…)` also locks the row after each, and so waits for it to commit. */
async function dequeue(db: Database, entries: Entry[]): Promise<void> {
  const ids = sql.join(
    entries.map(([id]) => sql`select ${id} as id`),
    sql` union all `,
  );
  await db.execute(sql`delete ${auditQueue} from (${ids}) as sealed
    straight_join ${auditQueue} force index (primary) on ${auditQueue.recordId} = sealed.id`);
}

interface Pass {
  /** Of the seal that was last when the pass began, so that its own seals do not put the rest of the queue out of date. */
  sealedAt?: string;
}

/** Takes the queue from this id on. Returns the id to go on from, or undefined once it is through. */
async function sealSome(ctx: Context, from: number, pass: Pass): Promise<number | undefined> {
  // The seal is read before the queue: if another process seals in between, our number is taken and we start again.
  const last = await lastSeal(ctx.db);
  const waiting = await ctx.db
    .select()
    .from(auditQueue)
    .where(between(auditQueue.recordId, from, Number.MAX_SAFE_INTEGER))
    .orderBy(auditQueue.recordId)
    .limit(MOST_IN_A_SEAL);
  if (waiting.length === 0) return undefined;
  await followAuditKeys(ctx);
  pass.sealedAt ??= last?.time;
  const next = waiting.length === MOST_IN_A_SEAL ? (waiting.at(-1)?.recordId ?? 0) + 1 : undefined;
  const stored = await readRecords(
    ctx.db,
    waiting.map(({ recordId }) => recordId),
  );
  const entries: Entry[] = [];
  const altered: number[] = [];
  for (const { recordId, tag, rejected } of waiting) {
    const values = stored.get(recordId);
    const hash = values && recordHash(values);
    if (hash && ctx.auditKeys.hasTagged(hash, tag, pass.sealedAt)) entries.push([recordId, hash]);
    else if (!rejected) altered.push(recordId);
  }
  if (altered.length > 0) await reject(ctx, altered);
  if (entries.length === 0) return next;
  const seal = nextSeal(ctx, last, entries);
  try {
    await inTransaction(ctx, async ({ db }) => {
      await db.insert(auditSeals).values({ ...seal, format: SEAL_FORMAT, time: new Date(seal.time) });
      await dequeue(db, entries);
    });
  } catch (error) {
    const overtaken = isDuplicate(error) && (await lastSeal(ctx.db))?.hash !== last?.hash;
    if (overtaken) return from;
    throw error;
  }
  return next;
}

/** Seals every record that has committed, in whatever order they did. Any number of processes may run it at once. */
export async function sealRecords(ctx: Context): Promise<void> {
  const pass: Pass = {};
  for (let from: number | undefined = 0; from !== undefined; ) from = await sealSome(ctx, from, pass);
}
