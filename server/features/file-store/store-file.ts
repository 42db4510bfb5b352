import { createHash } from "node:crypto";
import { v7 as uuid } from "uuid";
import type { Context } from "@/server/guard/context";
import { encryptFile, FILE_FORMAT } from "@/server/platform/crypto/file-cipher";
import { createFileKey } from "@/server/platform/crypto/file-key";
import { AppError } from "@/server/platform/errors/app-error";
import { newStoredName } from "@/server/platform/storage/storage";
import type { FileRow } from "./file-name";
import { discardLooseFile, keepLooseFile, noteLooseFile } from "./loose-files";
import { reserveRoom } from "./quota";

export type StoredFile = Pick<FileRow, "id" | "size" | "sha256" | "storedName" | "format" | "wrappedKey">;

export interface Source {
  chunks: AsyncIterable<Uint8Array>;
  /** Called now and then while bytes arrive. */
  whileArriving?(): Promise<void>;
  /** How many bytes are to come, if that is known. */
  announced?: number;
}

export const HEARTBEAT_MS = 20_000;
/** A file of unknown length counts against a quota each time that this much more of it has come. */
const RESERVE_EVERY_BYTES = 2 ** 22;

type ToStore = Source & { chargedTo?: number; id?: string };

/** Encrypts a stream into storage, durably, under a name that has been noted as loose. */
export async function writeLooseFile(ctx: Context, storedName: string, source: ToStore): Promise<StoredFile> {
  const id = source.id ?? uuid();
  const { key, wrapped } = createFileKey(ctx.keys, id);
  const hash = createHash("sha256");
  let size = 0;
  let reserved = 0;

  async function reserve(bytes: number): Promise<void> {
    reserved = bytes;
    if (source.chargedTo) await reserveRoom(ctx, source.chargedTo, storedName, bytes);
  }

  async function keep(): Promise<void> {
    if (!(await keepLooseFile(ctx, storedName))) throw new AppError("UPLOAD_INTERRUPTED");
  }

  async function* measured(): AsyncGenerator<Uint8Array> {
    let lastBeat = ctx.now().getTime();
    for await (const chunk of source.chunks) {
      hash.update(chunk);
      size += chunk.length;
      if (size - reserved >= RESERVE_EVERY_BYTES) await reserve(size);
      if (ctx.now().getTime() - lastBeat >= HEARTBEAT_MS) {
        lastBeat = ctx.now().getTime();
        await keep();
        await source.whileArriving?.();
      }
      yield chunk;
    }
  }

  if (source.announced) await reserve(source.announced);
  await ctx.storage.write(storedName, encryptFile({ key, id }, measured())).catch(async (error) => {
    // Where the sweep took the file from under the write, say that instead.
    if (error?.code === "ENOENT") await keep();
    throw error;
  });
  return { id, size, sha256: hash.digest("hex"), storedName, format: FILE_FORMAT, wrappedKey: wrapped };
}

export function abandonFile(ctx: Context, storedName: string): Promise<void> {
  return discardLooseFile(ctx, storedName).catch((error) =>
    ctx.log.warn({ requestId: ctx.request.id, error }, "a loose file was left for the sweep"),
  );
}

/**
 * Encrypts a stream into storage, durably, and hands it to `attach`, which either claims the file and returns its id,
 * or does not, and then nothing of it remains. Meanwhile it takes room in the quota of the organization `chargedTo`.
 * With an `id`, these are new bytes for a file that exists.
 */
export async function storeFile<T extends { id: string }>(
  ctx: Context,
  source: ToStore,
  attach: (stored: StoredFile) => Promise<T>,
): Promise<T> {
  const storedName = newStoredName();
  await noteLooseFile(ctx, storedName);
  let isClaimed = false;
  try {
    const stored = await writeLooseFile(ctx, storedName, source);
    const attached = await attach(stored);
    isClaimed = attached.id === stored.id;
    return attached;
  } finally {
    if (!isClaimed) await abandonFile(ctx, storedName);
  }
}
