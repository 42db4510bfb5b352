import { gt } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { files } from "@/db/schema";
import { unchecked } from "@/server/guard/rows/checked-database";
import { encryptedSize } from "@/server/platform/crypto/file-cipher";
import { isStoredName, type Storage } from "@/server/platform/storage/storage";

export type FileRow = typeof files.$inferSelect;

export interface Progress {
  stopped: AbortSignal;
  onProgress(what: string, done: number, total: number): void;
}

/** False ones too, which the operator may yet accept. */
export async function* everyFile(db: Database): AsyncGenerator<FileRow> {
  for (let after: string | undefined = ""; after !== undefined; ) {
    const rows: FileRow[] = await unchecked(db)
      .select()
      .from(files)
      .where(gt(files.id, after))
      .orderBy(files.id)
      .limit(1000);
    yield* rows;
    after = rows.at(-1)?.id;
  }
}

export interface Copied {
  /** The stored names of all that `db` lists. */
  names: string[];
  copied: number;
  /** The ids of those that `from` lacks, or holds at another size. */
  missing: string[];
}

/** Ciphertext as it is. A stored file never changes, so one that is there at its full size is skipped. */
export async function copyFiles(
  db: Database,
  from: Storage,
  to: Storage,
  { stopped, onProgress }: Progress,
): Promise<Copied> {
  const result: Copied = { names: [], copied: 0, missing: [] };
  const total = await db.$count(files);
  async function* unlessStopped(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) yield stopped.aborted ? (stopped.throwIfAborted() as never) : chunk;
  }
  for await (const { id, storedName, size } of everyFile(db)) {
    stopped.throwIfAborted();
    onProgress("Copying files", result.names.push(storedName), total);
    if (!isStoredName(storedName)) {
      result.missing.push(id);
      continue;
    }
    const length = encryptedSize(size);
    if ((await to.size(storedName)) === length) continue;
    try {
      if ((await from.size(storedName)) !== length) throw Object.assign(new Error("Missing"), { code: "ENOENT" });
      await to.remove(storedName);
      await to.write(storedName, unlessStopped(from.read(storedName, 0, length)));
      result.copied++;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
      result.missing.push(id);
    }
  }
  return result;
}
