import { buffer } from "node:stream/consumers";
import { type FileRow, summarizeFile } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
import { isDamaged } from "@/server/platform/crypto/damage";
import { decryptFile } from "@/server/platform/crypto/file-cipher";
import { unwrapFileKey } from "@/server/platform/crypto/file-key";
import type { Extraction, Extractor } from "./extractor";
import { kindOf } from "./file-kind";

const TELLING_BYTES = 1024;

/** The plaintext goes from the cipher down a pipe. Rejects where another try may go better. */
export async function extractFile(
  ctx: Context,
  file: FileRow,
  { extractor, stopped }: { extractor: Extractor; stopped?: AbortSignal },
): Promise<Extraction> {
  const { id, size, storedName } = file;
  if (size === 0) return { terms: [], ending: "complete" };
  try {
    const key = unwrapFileKey(ctx.keys, id, file.wrappedKey);
    const read = (end: number): AsyncIterable<Buffer> =>
      decryptFile({ key, id, size }, (from, to) => ctx.storage.read(storedName, from, to), { start: 0, end });
    const kind = kindOf(summarizeFile(ctx, file).name, await buffer(read(Math.min(size, TELLING_BYTES))));
    if (!kind) return { terms: [], ending: "unsupported" };
    if (size > ctx.settings.MAX_EXTRACT_BYTES) return { terms: [], ending: "too-large" };
    return await extractor.extract({ kind, size, chunks: read(size) }, stopped);
  } catch (error) {
    if (!isDamaged(error)) throw error;
    ctx.log.warn({ fileId: id, storedName, error }, "a damaged file was not indexed");
    return { terms: [], ending: "unreadable" };
  }
}
