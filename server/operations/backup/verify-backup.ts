import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Logger } from "pino";
import { files } from "@/db/schema";
import { verifyLog } from "@/server/features/audit/proof/verify";
import { opensWhole } from "@/server/features/file-store/read-stored";
import { type Context, systemContext } from "@/server/guard/context";
import { sealedColumns, sealedValues } from "@/server/operations/rotation/sealed-columns";
import { openEnvelope } from "@/server/platform/crypto/envelope";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { isStoredName, keyOf } from "@/server/platform/storage/storage";
import { everyFile, type Progress } from "./copy-files";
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

/** A file in the backup that the system will not read is as good as lost. */
function falseIfUnreadable(error: NodeJS.ErrnoException): false {
  if (error.syscall) return false;
  throw error;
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
    else if (!(await opensWhole({ ...ctx, storage: folder.files }, file).catch(falseIfUnreadable)))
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
