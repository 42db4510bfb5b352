import { createHash } from "node:crypto";
import { eq } from "drizzle-orm";
import { files } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { damaged, isDamaged } from "@/server/platform/crypto/damage";
import { type ByteRange, decryptFile, encryptedSize, FILE_FORMAT } from "@/server/platform/crypto/file-cipher";
import { unwrapFileKey } from "@/server/platform/crypto/file-key";
import type { StoredFile } from "./store-file";

/** Storage has codes of its own for a file, or a part of one, that it has lost. */
export function isDamagedOrLost(error: unknown): boolean {
  return isDamaged(error) || ["ENOENT", "EIO"].includes((error as NodeJS.ErrnoException).code ?? "");
}

/** These very bytes under this very key, whether or not a document holds them. */
export async function* decryptStored(ctx: Context, stored: StoredFile, range?: ByteRange): AsyncGenerator<Buffer> {
  const { id, size, format, storedName, wrappedKey } = stored;
  if (format !== FILE_FORMAT) throw damaged(`File ${id} is in an unknown format`);
  const found = await ctx.storage.size(storedName);
  if (found === null) throw Object.assign(new Error(`File ${id} is missing`), { code: "ENOENT" });
  if (found !== encryptedSize(size)) throw damaged(`File ${id} is not of its recorded size`);
  const key = unwrapFileKey(ctx.keys, id, wrappedKey);
  yield* decryptFile({ key, id, size }, (start, end) => ctx.storage.read(storedName, start, end), range);
}

/** Whether these bytes are all there, decrypt, and have the recorded SHA-256. */
export async function opensWhole(
  ctx: Context,
  stored: StoredFile,
  afterSegment?: (count: number) => Promise<void>,
): Promise<boolean> {
  const hash = createHash("sha256");
  let count = 0;
  try {
    for await (const segment of decryptStored(ctx, stored)) {
      hash.update(segment);
      await afterSegment?.(++count);
    }
    return hash.digest("hex") === stored.sha256;
  } catch (error) {
    if (isDamagedOrLost(error)) return false;
    throw error;
  }
}

/** If the file is re-encrypted meanwhile, and its old bytes go, it reads on from the same place in the new ones. */
export async function* readStored(
  ctx: Context,
  file: StoredFile,
  { start, end }: ByteRange = { start: 0, end: file.size },
): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of decryptStored(ctx, file, { start, end })) {
      start += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (!isDamagedOrLost(error)) throw error;
    const { storedName, wrappedKey, format } = files;
    const [now] = await ctx.db.select({ storedName, wrappedKey, format }).from(files).where(eq(files.id, file.id));
    if (!now || now.storedName === file.storedName) throw error;
    yield* readStored(ctx, { ...file, ...now }, { start, end });
  }
}
