import { and, desc, eq } from "drizzle-orm";
import { z } from "zod";
import type { Database } from "@/db/pool";
import { rowHistory } from "@/db/schema";
import { type Context, inReadOnlySnapshot } from "@/server/guard/context";
import type { RecordValues } from "@/server/guard/record/record-hash";
import { everyRow } from "@/server/guard/rows/channel";
import { unchecked } from "@/server/guard/rows/checked-database";
import type { Change } from "@/server/guard/rows/history";
import { digestIn, keyOf, type ProvenTable, provenTables } from "@/server/guard/rows/proven-table";
import { checkSealed, checkWaiting } from "../proof/check-records";
import { afterChange, faultOf, NEVER_WRITTEN, vouchedChanges } from "../proof/check-rows";
import { collectFindings, type Findings } from "../proof/findings";
import { followAuditKeys } from "../proof/follow-keys";
import { createIdSet } from "../proof/id-set";
import { readKept, writeKept } from "../proof/kept-files";
import { reportTampering } from "../proof/report-tampering";
import { sealAt } from "../proof/stored";

/** The digests as of one seal. Kept outside the database, so that a pass reads only the records since the one before. */
const KEPT = "rights.json";
const keptRights = z.object({
  sequence: z.number(),
  hash: z.string(),
  digests: z.record(z.string(), z.record(z.string(), z.string())),
});

/** By table, and then by key. */
type Digests = Record<string, Record<string, string>>;

const watched = [...provenTables.values()].filter(({ history }) => history === "rights");

async function readRights(ctx: Context): Promise<z.output<typeof keptRights> | undefined> {
  const bytes = await readKept(ctx, KEPT);
  try {
    return keptRights.parse(JSON.parse(String(bytes)));
  } catch {
    return undefined;
  }
}

function applyTo(ctx: Context, digests: Digests, findings: Findings): (intact: RecordValues[]) => Promise<void> {
  function apply(change: Change): void {
    const { table, key, digest } = change;
    const known = digests[table];
    if (!known) return;
    if (afterChange({ ...NEVER_WRITTEN, digest: known[key] ?? null }, change).wasFalse)
      ctx.rowProof.note({ table, key }, `was ${change.was}`);
    if (digest) known[key] = digest;
    else delete known[key];
  }
  return async (intact) => {
    for await (const changes of vouchedChanges(ctx.db, intact, findings)) changes.forEach(apply);
  };
}

/** Asked too, since a damaged record leaves this pass behind the truth, and must not lock honest people out. */
async function historyDisowns(db: Database, table: string, key: string, digest: string): Promise<boolean> {
  const [latest] = await db
    .select()
    .from(rowHistory)
    .where(and(eq(rowHistory.table, table), eq(rowHistory.key, key)))
    .orderBy(desc(rowHistory.recordId))
    .limit(1);
  return latest?.digest !== digest;
}

/** Returns the digests of the rows that were put back. */
async function compare({ db, rowProof }: Context, proven: ProvenTable, digests: Digests): Promise<string[]> {
  const unmet = new Map(Object.entries(digests[proven.name] ?? {}));
  const putBack: string[] = [];
  for await (const page of everyRow(unchecked(db), proven)) {
    for (const row of page) {
      const key = keyOf(proven, row);
      const fault = faultOf(rowProof, proven, row, { ...NEVER_WRITTEN, digest: unmet.get(key) ?? null });
      unmet.delete(key);
      if (fault) rowProof.note({ table: proven.name, key }, rowProof.digestOf(proven, row));
      const digest = digestIn(proven, row) as string;
      if (fault === "row-put-back" && (await historyDisowns(db, proven.name, key, digest))) putBack.push(digest);
    }
  }
  if (!proven.mayVanish) for (const key of unmet.keys()) rowProof.note({ table: proven.name, key }, "missing");
  return putBack;
}

/** Compares the rows of rights with the log. One that was put back is refused from then on, like a false one. */
export async function watchRights(outer: Context, stopped?: AbortSignal): Promise<void> {
  const kept = await readRights(outer);
  const findings = collectFindings();
  const reached = await inReadOnlySnapshot(outer, async (ctx) => {
    const { db } = ctx;
    await followAuditKeys(ctx);
    const seal = kept && (await sealAt(db, kept.sequence));
    // A chain that was cut is the checkpoints' to report. Here it means beginning again.
    const after = seal && seal.hash === kept.hash ? seal : undefined;
    const sealed = Object.fromEntries(watched.map(({ name }) => [name, (after && kept?.digests[name]) ?? {}]));
    const check = { db, keys: ctx.auditKeys, findings, accounted: createIdSet() };
    const last = await checkSealed(
      { ...check, onRecords: applyTo(ctx, sealed, findings) },
      { after, onProgress: () => stopped?.throwIfAborted() },
    );
    const latest = structuredClone(sealed);
    // The sealer reports a waiting record that is not intact.
    await checkWaiting({ ...check, findings: collectFindings(), onRecords: applyTo(ctx, latest, findings) });
    const putBack: string[] = [];
    for (const proven of watched) putBack.push(...(await compare(ctx, proven, latest)));
    ctx.rowProof.outdated = new Set(putBack);
    return last && last !== after ? { sequence: last.sequence, hash: last.hash, digests: sealed } : undefined;
  });
  const { ok, findingCount, findings: listed } = findings.verdict(0, 0);
  if (!ok) await reportTampering(outer, { first: listed[0], findings: findingCount });
  if (reached) await writeKept(outer, KEPT, JSON.stringify(reached));
}
