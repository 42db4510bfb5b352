import { eq } from "drizzle-orm";
import { documents, files, looseFiles, revisions } from "@/db/schema";
import type { FileRow } from "@/server/features/file-store/file-name";
import { claimLooseFile, discardLooseFile, keepLooseFile } from "@/server/features/file-store/loose-files";
import { decryptStored, isDamagedOrLost, opensWhole } from "@/server/features/file-store/read-stored";
import { type StoredFile, storeFile } from "@/server/features/file-store/store-file";
import { resealText } from "@/server/features/search/index/kept-text";
import { type Context, inTransaction } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { damaged, isDamaged } from "@/server/platform/crypto/damage";
import { rewrapFileKey } from "@/server/platform/crypto/file-key";
import { OperatorError } from "@/server/platform/errors/operator-error";

const SEGMENTS_PER_HEARTBEAT = 16;

/** Tells a fault of the old bytes, which spoils one file, from one of the new, which would spoil the next too. */
async function* oldPlaintext(ctx: Context, file: FileRow, stopped: AbortSignal): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of decryptStored(ctx, file)) {
      stopped.throwIfAborted();
      yield chunk;
    }
  } catch (error) {
    throw isDamagedOrLost(error) ? damaged((error as Error).message) : error;
  }
}

/** The only other copy is about to be removed, so the store's word is not enough. */
async function readBack(ctx: Context, stored: StoredFile, stopped: AbortSignal): Promise<void> {
  const isWhole = await opensWhole(ctx, stored, async (segments) => {
    stopped.throwIfAborted();
    if (segments % SEGMENTS_PER_HEARTBEAT === 0) await keepLooseFile(ctx, stored.storedName);
  });
  if (isWhole) return;
  throw new OperatorError(
    `The store did not give back the new bytes of file ${stored.id}, which keeps its old ones. Check the store, and run this again.`,
  );
}

/** The old bytes become loose as the new ones cease to be. False if the file was purged or replaced meanwhile. */
async function swap(tx: Context, old: FileRow, { id, storedName, format, ...stored }: StoredFile): Promise<boolean> {
  const [revision] = await tx.db.select().from(revisions).where(eq(revisions.id, old.revisionId));
  if (!revision) return false;
  // The document before its file, as a purge and the indexer take them.
  await tx.db.select({ id: documents.id }).from(documents).where(eq(documents.id, revision.documentId)).for("update");
  const [file] = await tx.db.select().from(files).where(eq(files.id, id)).for("update");
  if (file?.storedName !== old.storedName) return false;
  if (!(await claimLooseFile(tx, storedName)))
    throw new OperatorError(`The new bytes of file ${id} were swept as abandoned. Run this again.`);
  const wrappedKey = rewrapFileKey(tx.keys, id, stored.wrappedKey);
  const hasText = await resealText(tx, file, wrappedKey);
  await tx.db
    .update(files)
    .set({ storedName, format, wrappedKey, ...(!hasText && { textState: "waiting", keptState: null }) })
    .where(eq(files.id, id));
  await tx.db.insert(looseFiles).values({ storedName: old.storedName, keepUntil: tx.now() });
  await record(tx, { action: "FILE_REENCRYPTED", entity: { type: "file", id } });
  return true;
}

/**
 * Gives one file a new key and new stored bytes. Wherever it stops, the row names bytes that its key opens.
 * False if the file is damaged, or was purged meanwhile.
 */
export async function reencryptFile(ctx: Context, file: FileRow, stopped: AbortSignal): Promise<boolean> {
  try {
    const kept = await storeFile(ctx, { id: file.id, chunks: oldPlaintext(ctx, file, stopped) }, async (stored) => {
      if (stored.sha256 !== file.sha256) throw damaged(`File ${file.id} does not have its recorded SHA-256`);
      await readBack(ctx, stored, stopped);
      return (await inTransaction(ctx, (tx) => swap(tx, file, stored))) ? stored : { id: "" };
    });
    if (!kept.id) return false;
  } catch (error) {
    if (isDamaged(error)) return false;
    throw error;
  }
  await discardLooseFile(ctx, file.storedName);
  return true;
}
