import { buffer } from "node:stream/consumers";
import { type FileRow, summarizeFile } from "@/server/features/file-store/file-name";
import { readStored } from "@/server/features/file-store/read-stored";
import type { Context } from "@/server/guard/context";
import { isDamaged } from "@/server/platform/crypto/damage";
import { type Extraction, type Extractor, nothingRead } from "./extractor";
import type { Plaintext } from "./extractor-process";
import { kindOf, TELLING_BYTES } from "./file-kind";

/** It goes from the cipher down a pipe. */
export function plaintextOf(ctx: Context, file: FileRow, end = file.size): Plaintext {
  return { name: summarizeFile(ctx, file).name, size: file.size, chunks: readStored(ctx, file, { start: 0, end }) };
}

/** Rejects where another try may go better. */
export async function extractFile(
  ctx: Context,
  file: FileRow,
  { extractor, stopped }: { extractor: Extractor; stopped?: AbortSignal },
): Promise<Extraction> {
  const { id, size, storedName } = file;
  if (size === 0) return nothingRead("complete");
  try {
    const { name, chunks } = plaintextOf(ctx, file, Math.min(size, TELLING_BYTES));
    if (!kindOf(name, await buffer(chunks))) return nothingRead("unsupported");
    if (size > ctx.settings.MAX_EXTRACT_BYTES) return nothingRead("too-large");
    return await extractor.extract(plaintextOf(ctx, file), stopped);
  } catch (error) {
    if (!isDamaged(error)) throw error;
    ctx.log.warn({ fileId: id, storedName, error }, "a damaged file was not indexed");
    return nothingRead("unreadable");
  }
}
