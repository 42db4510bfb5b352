import { createHash } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Logger } from "pino";
import { files } from "@/db/schema";
import { verifyLog } from "@/server/features/audit/proof/verify";
import { type Context, systemContext } from "@/server/guard/context";
import { sealedColumns, sealedValues } from "@/server/operations/rotation/sealed-columns";
import { isDamaged } from "@/server/platform/crypto/damage";
import { openEnvelope } from "@/server/platform/crypto/envelope";
import { decryptFile } from "@/server/platform/crypto/file-cipher";
import { unwrapFileKey } from "@/server/platform/crypto/file-key";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { isStoredName, keyOf, type Storage } from "@/server/platform/storage/storage";
import { everyFile, type FileRow, type Progress } from "./copy-files";
import { loadTables } from "./load-tables";
import type { OpenBackup } from "./open-backup";
import type { OpenInstance } from "./open-instance";

export interface Verified {
  ok: boolean;
  snapshot: string;
  files: number;
  records: number;
  problems: string[];
  /** The first of its audit log, which tells whose backup it is. */
  publicKey: string;
}

async function opensWhole(
  ctx: Context,
  storage: Storage,
  { id, size, sha256, storedName, wrappedKey }: FileRow,
): Promise<boolean> {
  const hash = createHash("sha256");
  try {
    const key = unwrapFileKey(ctx.keys, id, wrappedKey);
    for await (const chunk of decryptFile({ key, id, size }, (start, end) => storage.read(storedName, start, end)))
      hash.update(chunk);
    return hash.digest("hex") === sha256;
  } catch (error) {
    if (isDamaged(error) || (error as NodeJS.ErrnoException).syscall) return false;
    throw error;
  }
}

async function inspect(
  ctx: Context,
  { folder, snapshot }: OpenBackup,
  { stopped, onProgress }: Progress,
): Promise<Verified> {
  const problems: string[] = [];
  const total = await ctx.db.$count(files);
  let done = 0;
  for await (const file of everyFile(ctx.db)) {
    stopped.throwIfAborted();
    if (!isStoredName(file.storedName)) problems.push(`File ${file.id} has no valid stored name.`);
    else if (!(await opensWhole(ctx, folder.files, file)))
      problems.push(
        `files/${keyOf(file.storedName)} is missing or damaged. Delete it, and the next backup copies it again.`,
      );
    onProgress("Decrypting files", ++done, total);
  }
  for (const sealed of sealedColumns) {
    for await (const batch of sealedValues(ctx, sealed)) {
      for (const { place, envelope } of batch) {
        try {
          openEnvelope(ctx.keys, sealed.purpose, place, envelope);
        } catch {
          problems.push(`${place.column} of ${place.rowId} does not decrypt.`);
        }
      }
    }
  }
  const { ok, records } = await verifyLog(ctx, {
    onProgress: (checked, all) => onProgress("Verifying the audit log", checked, all),
  });
  if (!ok) problems.push("Its audit log, or a row that it speaks of, does not verify.");
  return {
    ok: problems.length === 0,
    snapshot,
    files: total,
    records,
    problems,
    publicKey: ctx.auditKeys.first.publicKey,
  };
}

/** The database goes into a private MariaDB in a temporary folder. The keys stay in memory, and the files where they are. */
export async function verifyBackup(
  open: OpenInstance,
  log: Logger,
  backup: OpenBackup,
  progress: Progress,
): Promise<Verified> {
  const scratch = await mkdtemp(join(tmpdir(), "bollard-verify-"));
  try {
    const settings = loadSettings({
      DATA_DIR: join(scratch, "data"),
      ENV_FILE: join(scratch, "none"),
      ...backup.secrets,
    });
    const { runtime, close } = await open({
      settings,
      log,
      restore: (db) => loadTables(db, backup.head, backup.lines, () => progress.stopped.throwIfAborted()),
    });
    return await inspect(systemContext(runtime), backup, progress).finally(close);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
