import { createHash, type Hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { keepLooseFile, noteLooseFile } from "@/server/features/file-store/loose-files";
import type { Context } from "@/server/guard/context";
import { beginRun, decryptRun, type RunCipher, type SizedFile } from "@/server/platform/crypto/file-runs";
import { newStoredName } from "@/server/platform/storage/storage";
import { discardRuns } from "./expiry";
import type { UploadRow } from "./find-upload";
import { uploadBusy } from "./lock";

export type Runs = UploadRow["runs"];

interface OpenRun {
  storedName: string;
  cipher: RunCipher;
  /** Only for a run that began with the file. */
  hash?: Hash;
}

/**
 * The runs that this process may add to, by upload. One is taken out while it is written, and put back only if that
 * succeeds. So after a failure or a restart, and in another process, the bytes go to a new run.
 */
const openRuns = new LRUCache<string, OpenRun>({ max: 2000, ttl: 3_600_000 });

export const segmentsIn = (runs: Runs): number => runs.reduce((sum, run) => sum + run.segments, 0);

function takeOpenRun(id: string, runs: Runs): OpenRun | undefined {
  const run = openRuns.get(id);
  openRuns.delete(id);
  return run?.storedName === runs.at(-1)?.storedName && run?.cipher.nextIndex() === segmentsIn(runs) ? run : undefined;
}

async function* encrypted({ cipher, hash }: OpenRun, segments: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const segment of segments) {
    hash?.update(segment);
    yield* cipher.encryptNext(segment);
  }
}

async function writeNewRun(
  ctx: Context,
  file: SizedFile,
  runs: Runs,
  segments: AsyncIterable<Buffer>,
): Promise<OpenRun> {
  const first = segmentsIn(runs);
  const run = {
    storedName: newStoredName(),
    cipher: beginRun(file, first),
    hash: first === 0 ? createHash("sha256") : undefined,
  };
  async function* headed(): AsyncGenerator<Buffer> {
    yield run.cipher.header;
    yield* encrypted(run, segments);
  }
  await noteLooseFile(ctx, run.storedName, file.id);
  await ctx.storage.write(run.storedName, headed());
  if (await keepLooseFile(ctx, run.storedName)) return run;
  // The upload was ended meanwhile, so nobody else knows of this file.
  await ctx.storage.remove(run.storedName);
  throw uploadBusy();
}

/** Stores whole segments after `runs`, durably. `sha256` is of all the segments so far, if one run holds them. */
export async function storeSegments(
  ctx: Context,
  file: SizedFile,
  runs: Runs,
  segments: AsyncIterable<Buffer>,
): Promise<{ runs: Runs; sha256?: string }> {
  let run = takeOpenRun(file.id, runs);
  let earlier = runs;
  if (run && ctx.storage.append) {
    earlier = runs.slice(0, -1);
    await ctx.storage.append(run.storedName, encrypted(run, segments));
  } else {
    run = await writeNewRun(ctx, file, runs, segments);
  }
  if (ctx.storage.append) openRuns.set(file.id, run);
  const latest = { storedName: run.storedName, segments: run.cipher.nextIndex() - segmentsIn(earlier) };
  return { runs: [...earlier, latest], sha256: run.hash?.copy().digest("hex") };
}

/** Those that earlier requests wrote and did not live to record. */
export async function discardStrayRuns(ctx: Context, { id, runs }: UploadRow): Promise<void> {
  const recorded = runs.map((run) => run.storedName);
  await discardRuns(ctx, id, recorded);
}

export const forgetOpenRun = (uploadId: string): void => void openRuns.delete(uploadId);

export async function* readRuns(ctx: Context, file: SizedFile, runs: Runs): AsyncGenerator<Buffer> {
  let first = 0;
  for (const { storedName, segments } of runs) {
    yield* decryptRun(file, (start, end) => ctx.storage.read(storedName, start, end), first, segments);
    first += segments;
  }
}
