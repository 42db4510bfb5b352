import { summarizeFile } from "@/server/features/file-store/file-name";
import { isDamagedOrLost, readStored } from "@/server/features/file-store/read-stored";
import type { ActorContext, Context } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import type { FoundFile } from "./find-file";
import { aboutFile, recordOpening } from "./find-file";

/** `end` is exclusive. */
export interface ByteRange {
  start: number;
  end: number;
}

/** Audits damage and names it. Any other failure passes through. */
async function reportDamage(ctx: Context, file: FoundFile, error: unknown, cause?: string): Promise<never> {
  if (!isDamagedOrLost(error)) throw error;
  const { id: fileId, storedName } = file.row;
  ctx.log.error({ requestId: ctx.request.id, fileId, storedName, error }, "a stored file is damaged or missing");
  await record(ctx, { action: "FILE_DAMAGED", ...aboutFile(file) });
  throw new AppError("FILE_DAMAGED", { cause });
}

export async function readName(ctx: Context, file: FoundFile): Promise<string> {
  try {
    return summarizeFile(ctx, file.row).name;
  } catch (error) {
    return reportDamage(ctx, file, error, "onlyTheName");
  }
}

/** Verified plaintext only. Damage, wherever it shows, is audited and ends the stream with an error. */
export async function* readPlaintext(ctx: Context, file: FoundFile, range?: ByteRange): AsyncGenerator<Buffer> {
  try {
    yield* readStored(ctx, file.row, range);
  } catch (error) {
    await reportDamage(ctx, file, error);
  }
}

/**
 * By the time this resolves, the first segment has verified and the download is in the audit log.
 * `signal` closes the file, because Next neither reads nor cancels the stream of a client that has already gone.
 * `audit` writes another record in place of FILE_DOWNLOADED.
 */
export async function downloadFile(
  ctx: ActorContext,
  file: FoundFile,
  { range, signal, audit }: { range?: ByteRange; signal: AbortSignal; audit?(): Promise<void> },
): Promise<ReadableStream<Uint8Array>> {
  const chunks = readPlaintext(ctx, file, range);
  const stop = async (): Promise<void> => void (await chunks.return(undefined).catch(() => {}));
  let ahead: IteratorResult<Buffer> | undefined = await chunks.next();
  try {
    if (audit) await audit();
    else await recordOpening(ctx, "FILE_DOWNLOADED", file, { range });
  } catch (error) {
    await stop();
    throw error;
  }
  if (signal.aborted) await stop();
  else signal.addEventListener("abort", stop, { once: true });
  return new ReadableStream(
    {
      async pull(controller) {
        const next = ahead ?? (await chunks.next());
        ahead = undefined;
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
      cancel: stop,
    },
    // Reading ahead would hold one more segment for each slow client.
    { highWaterMark: 0 },
  );
}
