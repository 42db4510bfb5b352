import type { NetConnectOpts } from "node:net";
import { and, eq, lte } from "drizzle-orm";
import { files, heldFiles } from "@/db/schema";
import { type Context, inTransaction } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { aboutFile, type FoundFile, loadFile } from "../find-file";
import { readPlaintext } from "../read-file";
import { isAnswering, scanStream, type Verdict } from "./clamd";

const FILES_PER_ROUND = 500;
/** Nobody is waiting for an answer, so a file that was too slow for its upload gets longer. */
const PATIENCE = 10;

/** Not `AbortSignal.any`, which on Node 20 lets a timeout be collected before it fires. */
async function within<T>(ms: number, stopped: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const attempt = new AbortController();
  const abort = (): void => attempt.abort();
  const timer = setTimeout(abort, stopped.aborted ? 0 : ms);
  stopped.addEventListener("abort", abort);
  try {
    return await work(attempt.signal);
  } finally {
    clearTimeout(timer);
    stopped.removeEventListener("abort", abort);
  }
}

/** Puts the next attempt off, by a minute at first and an hour at most. False if another process came first. */
async function claim(ctx: Context, { fileId, attempts }: typeof heldFiles.$inferSelect): Promise<boolean> {
  const dueAt = new Date(ctx.now().getTime() + Math.min(2 ** attempts, 60) * 60_000);
  const [{ affectedRows }] = await ctx.db
    .update(heldFiles)
    .set({ attempts: attempts + 1, dueAt })
    .where(and(eq(heldFiles.fileId, fileId), eq(heldFiles.attempts, attempts)));
  return affectedRows === 1;
}

function settle(ctx: Context, file: FoundFile, verdict: Exclude<Verdict, { state: "held" }>): Promise<void> {
  const { id, sha256 } = file.row;
  return inTransaction(ctx, async (tx) => {
    const [{ affectedRows }] = await tx.db
      .update(files)
      .set({ scanState: verdict.state })
      .where(and(eq(files.id, id), eq(files.scanState, "held")));
    await tx.db.delete(heldFiles).where(eq(heldFiles.fileId, id));
    if (affectedRows === 0) return;
    if (verdict.state === "clean") await record(tx, { action: "FILE_RELEASED", ...aboutFile(file, { sha256 }) });
    else await record(tx, { action: "VIRUS_FOUND", ...aboutFile(file, { sha256, signature: verdict.signature }) });
  });
}

async function rescanDue(ctx: Context, clamd: NetConnectOpts, stopped: AbortSignal): Promise<void> {
  const timeout = ctx.settings.CLAMD_TIMEOUT_SECONDS * 1000;
  const due = await ctx.db
    .select()
    .from(heldFiles)
    .where(lte(heldFiles.dueAt, ctx.now()))
    .orderBy(heldFiles.dueAt)
    .limit(FILES_PER_ROUND);
  for (const held of due) {
    // While clamd is away no attempt is counted, so that every file is due the moment it is back.
    if (stopped.aborted || !(await within(timeout, stopped, (signal) => isAnswering(clamd, signal)))) return;
    const file = await loadFile(ctx, held.fileId);
    if (!file || !(await claim(ctx, held))) continue;
    try {
      const verdict = await within(timeout * PATIENCE, stopped, (signal) =>
        scanStream(clamd, readPlaintext(ctx, file), signal),
      );
      if (verdict.state === "held") ctx.log.warn({ fileId: held.fileId, ...verdict }, "a file stays held");
      else await settle(ctx, file, verdict);
    } catch (error) {
      ctx.log.warn({ fileId: held.fileId, error }, "a held file could not be scanned");
    }
  }
}

/** A server that is stopping does not wait for a slow scan. Its file stays held. */
export async function rescanHeldFiles(ctx: Context, stopped = new AbortController().signal): Promise<void> {
  if (ctx.settings.CLAMD_URL) await rescanDue(ctx, ctx.settings.CLAMD_URL, stopped);
}
