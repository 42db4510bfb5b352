import { sql } from "drizzle-orm";
import { uploads } from "@/db/schema";
import { scanAndAttach } from "@/server/features/documents/files/add-file";
import type { Destination } from "@/server/features/documents/files/destination";
import { judgeContent } from "@/server/features/documents/files/types/type-gate";
import type { FileSummary } from "@/server/features/file-store/file-name";
import { type StoredFile, storeFile } from "@/server/features/file-store/store-file";
import { requireUnended } from "@/server/guard/caller/lifetime";
import type { Context, SessionContext } from "@/server/guard/context";
import { FILE_FORMAT } from "@/server/platform/crypto/file-cipher";
import { wrapFileKey } from "@/server/platform/crypto/file-key";
import { discardRuns, nextExpiry } from "./expiry";
import { changeHeldUpload } from "./lock";
import { forgetOpenRun, type Runs, readRuns } from "./runs";
import type { ArrivingFile } from "./secrets";

async function firstSegment(ctx: Context, file: ArrivingFile, runs: Runs): Promise<Buffer> {
  for await (const segment of readRuns(ctx, file, runs)) return segment;
  throw new Error("A complete upload has at least one segment");
}

async function markFinished(ctx: Context, { id, size }: ArrivingFile, fileId: string): Promise<void> {
  // As in a purge: a value of the same length is overwritten where it lies, and a deleted one lingers.
  await changeHeldUpload(ctx, id, { wrappedKey: sql`repeat('0', length(${uploads.wrappedKey}))` });
  const emptied = { name: null, wrappedKey: null, tail: null, runs: [] };
  await changeHeldUpload(ctx, id, { ...emptied, fileId, received: size, expiresAt: nextExpiry(ctx) });
}

/** A single run already is the stored file. Several have different headers, and are encrypted once more, as one. */
export async function finishUpload(
  ctx: SessionContext,
  destination: Destination,
  file: ArrivingFile,
  { runs, sha256 }: { runs: Runs; sha256?: string },
): Promise<FileSummary> {
  const { id, key, name, size } = file;
  forgetOpenRun(id);
  const mediaType = await judgeContent(ctx, destination, name, await firstSegment(ctx, file, runs));
  const attach = (stored: StoredFile): Promise<FileSummary> =>
    scanAndAttach(
      ctx,
      destination,
      { ...stored, name, mediaType },
      { confirm: () => requireUnended(ctx), alongside: (tx, attached) => markFinished(tx, file, attached.id) },
    );
  const storedName = runs[0]?.storedName;
  const attached = await (storedName && sha256
    ? attach({ id, size, sha256, storedName, format: FILE_FORMAT, wrappedKey: wrapFileKey(ctx.keys, id, key) })
    : storeFile(ctx, { chunks: readRuns(ctx, file, runs) }, attach));
  await discardRuns(ctx, id).catch((error) =>
    ctx.log.warn({ requestId: ctx.request.id, error }, "the parts of an upload were left for the sweep"),
  );
  return attached;
}
