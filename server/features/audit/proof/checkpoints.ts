import { hash } from "node:crypto";
import type { Database } from "@/db/pool";
import type { Context } from "@/server/guard/context";
import type { Finding } from "./findings";
import { followAuditKeys } from "./follow-keys";
import { type Checkpoint, checkpointOf, isGenuine, linkTo, type Seal, sealHash } from "./format";
import { keptNames, readKept, removeKept, writeKept } from "./kept-files";
import { parseCheckpoint } from "./read-checkpoint";
import { reportTampering } from "./report-tampering";
import { sealRecords } from "./seal";
import { lastSeal, sealAt, sealsAfter } from "./stored";

// A chain that was cut short is still a sound chain. Only a checkpoint kept outside the database shows the cut.

const LATEST = "latest.json";
const SET_ASIDE = "contradicted-";

/** Undefined stands for a file that is damaged. */
export async function keptCheckpoints(ctx: Context): Promise<(Checkpoint | undefined)[]> {
  // The latest first, since it may be set aside at any moment.
  const files = [await readKept(ctx, LATEST)];
  for (const name of await keptNames(ctx)) if (name.startsWith(SET_ASIDE)) files.push(await readKept(ctx, name));
  return files.filter((bytes) => bytes !== undefined).map(parseCheckpoint);
}

/** Link by link: the kept seal could otherwise be shown for a moment in the midst of a chain that forked before it. */
async function leadsTo(db: Database, kept: Checkpoint, last: Seal): Promise<boolean> {
  let reached: Omit<Seal, "entries"> = kept;
  while (reached.sequence < last.sequence) {
    const seals = (await sealsAfter(db, reached.sequence)).filter(({ sequence }) => sequence <= last.sequence);
    if (seals.length === 0) return false;
    for (const seal of seals) {
      if (sealHash(seal, linkTo(reached)) !== seal.hash) return false;
      reached = seal;
    }
  }
  return reached.hash === last.hash;
}

async function contradiction(db: Database, kept: Checkpoint, genuine: Seal | undefined): Promise<Finding | undefined> {
  if ((await sealAt(db, kept.sequence))?.hash !== kept.hash) return { kind: "cut", seal: kept.sequence };
  return !genuine || (await leadsTo(db, kept, genuine)) ? undefined : { kind: "seal-changed", seal: kept.sequence + 1 };
}

/** The latest checkpoint gives way only to one that continues it. Otherwise it is set aside, as evidence. */
async function keepCheckpoint(ctx: Context): Promise<Checkpoint | undefined> {
  // The file first: it is written after its seal has committed, so it cannot be ahead of what is read next.
  const bytes = await readKept(ctx, LATEST);
  const kept = bytes && parseCheckpoint(bytes);
  const last = await lastSeal(ctx.db);
  await followAuditKeys(ctx);
  const { publicKey } = ctx.auditKeys.at(last?.sequence ?? 0);
  if (kept && kept.hash === last?.hash) return kept;
  const genuine = last && isGenuine(last, publicKey) ? last : undefined;
  const first = kept ? await contradiction(ctx.db, kept, genuine) : ({ kind: "damaged-checkpoint" } as const);
  if (bytes && first) {
    // Not renamed: another process may already have put a fresh checkpoint under that name.
    await writeKept(ctx, `${SET_ASIDE}${kept?.sequence ?? "damaged"}-${hash("sha256", bytes).slice(0, 8)}.json`, bytes);
    await removeKept(ctx, LATEST);
    await reportTampering(ctx, { first, findings: 1 });
  }
  if (!genuine) return undefined;
  const fresh = checkpointOf(genuine, publicKey);
  await writeKept(ctx, LATEST, `${JSON.stringify(fresh)}\n`);
  return fresh;
}

/** Undefined while the log is empty, or if its last seal is forged. */
export async function sealAndKeep(ctx: Context): Promise<Checkpoint | undefined> {
  await sealRecords(ctx).catch(async (error) => {
    // What was sealed before the failure must not stay open to a cut.
    await keepCheckpoint(ctx);
    throw error;
  });
  return keepCheckpoint(ctx);
}

/** So that whatever collects the server's log holds checkpoints too. */
export async function logCheckpoint(ctx: Context): Promise<void> {
  const latest = await sealAndKeep(ctx);
  if (latest) ctx.log.info({ checkpoint: latest }, "audit checkpoint");
}
