import { HEAD_BYTES } from "@/domain/files/formats";
import type { Destination } from "@/server/features/documents/files/destination";
import { judgeContent } from "@/server/features/documents/files/types/type-gate";
import { refuseOverQuota } from "@/server/features/file-store/quota";
import { noteActivity, requireUnended } from "@/server/guard/caller/lifetime";
import type { SessionContext } from "@/server/guard/context";
import { createByteReader } from "@/server/platform/crypto/byte-reader";
import { isDamaged } from "@/server/platform/crypto/damage";
import { SEGMENT_SIZE } from "@/server/platform/crypto/file-format";
import { decryptTail, encryptTail, segmentCount, segmentLength } from "@/server/platform/crypto/file-runs";
import { AppError, isAppError } from "@/server/platform/errors/app-error";
import { endUpload, nextExpiry } from "./expiry";
import { destinationOf, findUpload, type UploadRow } from "./find-upload";
import { finishUpload } from "./finish-upload";
import { changeHeldUpload } from "./lock";
import { discardStrayRuns, segmentsIn, storeSegments } from "./runs";
import { type ArrivingFile, openSecrets } from "./secrets";

/** A long request is saved after this much, which is all that a crash can lose of it. */
const STRETCH = { bytes: 64 * 2 ** 20, ms: 20_000 };

/** Stores the next stretch of `body`, and returns the row as it then is. */
async function receiveStretch(
  ctx: SessionContext,
  { destination, file }: { destination: Destination; file: ArrivingFile },
  upload: UploadRow,
  body: AsyncIterator<Uint8Array>,
): Promise<{ upload: UploadRow; bodyEnded: boolean }> {
  const count = segmentCount(file.size);
  let { received } = upload;
  let bodyEnded = false;
  let tail: Buffer = Buffer.alloc(0);

  async function* bytes(): AsyncGenerator<Uint8Array> {
    if (upload.tail) yield decryptTail(file, received, upload.tail);
    const due = ctx.now().getTime() + STRETCH.ms;
    // After the last byte it reads on, since a body that is too long must be refused.
    while (received === file.size || (received - upload.received < STRETCH.bytes && ctx.now().getTime() < due)) {
      const next = await body.next();
      bodyEnded = Boolean(next.done);
      if (next.done) return;
      received += next.value.length;
      yield next.value;
    }
  }
  const reader = createByteReader(bytes(), Math.min(SEGMENT_SIZE, file.size));

  /** Nothing, if the bytes end within it: those are then the tail. */
  async function wholeSegment(index: number): Promise<Buffer | undefined> {
    if (index === count) return undefined;
    const length = segmentLength(file.size, index);
    const taken = await reader.take(length);
    if (index === 0 && taken.length >= Math.min(HEAD_BYTES, length))
      await judgeContent(ctx, destination, file.name, taken);
    if (index === count - 1) await reader.isAtEnd();
    if (taken.length === length) return taken;
    tail = taken;
    return undefined;
  }

  let index = segmentsIn(upload.runs);
  const first = await wholeSegment(index);
  async function* segments(): AsyncGenerator<Buffer> {
    for (let segment = first; segment; segment = await wholeSegment(++index)) yield segment;
  }
  const stored = first ? await storeSegments(ctx, file, upload.runs, segments()) : { runs: upload.runs };

  if (index === count) {
    const { id: fileId } = await finishUpload(ctx, destination, file, stored);
    return { upload: { ...upload, received, fileId }, bodyEnded: true };
  }
  if (received === upload.received) return { upload, bodyEnded };
  await requireUnended(ctx);
  const saved = { received, runs: stored.runs, tail: encryptTail(file, received, tail), expiresAt: nextExpiry(ctx) };
  await changeHeldUpload(ctx, upload.id, saved);
  await noteActivity(ctx);
  return { upload: { ...upload, ...saved }, bodyEnded };
}

/**
 * A conflict, such as a revision that was overtaken, is not among them: tus clients answer a 409 by asking for the
 * offset, and if the upload were gone they would begin another, for whichever revision is the latest by then.
 */
const endsUpload = (error: unknown): boolean =>
  isAppError(error) && (error.reason === "VIRUS_FOUND" || [403, 404, 415].includes(error.status));

const hasLostBytes = (error: unknown): boolean => isDamaged(error) || (error as { code?: string }).code === "ENOENT";

async function tidyUp(ctx: SessionContext, id: string, error: unknown): Promise<void> {
  const upload = await findUpload(ctx, id);
  if (upload.holder !== ctx.request.id) return;
  await (endsUpload(error) || hasLostBytes(error) ? endUpload(ctx, id) : discardStrayRuns(ctx, upload));
}

/** Adds bytes to an upload whose lock the request holds, and attaches the file if they complete it. */
export async function receive(
  ctx: SessionContext,
  upload: UploadRow,
  body: AsyncGenerator<Uint8Array>,
): Promise<UploadRow> {
  if (upload.fileId) return upload;
  try {
    const target = { destination: await destinationOf(ctx, upload), file: openSecrets(ctx, upload) };
    // The quota may have been lowered since it took its room.
    if (upload.chargedTo) await refuseOverQuota(ctx, upload.chargedTo);
    await discardStrayRuns(ctx, upload);
    let state = { upload, bodyEnded: false };
    while (!state.bodyEnded) state = await receiveStretch(ctx, target, state.upload, body);
    return state.upload;
  } catch (error) {
    await tidyUp(ctx, upload.id, error).catch((failure) =>
      ctx.log.warn({ requestId: ctx.request.id, error: failure }, "the parts of an upload were left for the sweep"),
    );
    if (!hasLostBytes(error)) throw error;
    ctx.log.error({ requestId: ctx.request.id, error }, "a part of an upload is damaged or missing");
    throw new AppError("UPLOAD_INTERRUPTED");
  } finally {
    await body.return(undefined);
  }
}
