import { writeFile } from "node:fs/promises";
import { join, relative, resolve } from "node:path";
import type { Encrypter } from "age-encryption";
import { inArray } from "drizzle-orm";
import { knownMigrations } from "@/db/migrate";
import type { Database } from "@/db/pool";
import { files, instance } from "@/db/schema";
import { sealAndKeep } from "@/server/features/audit/proof/checkpoints";
import type { Context } from "@/server/guard/context";
import { withPrevious } from "@/server/guard/load-secrets";
import { record } from "@/server/guard/record/record";
import { keyIdOf } from "@/server/platform/crypto/key-ring";
import { isDatabaseAway } from "@/server/platform/errors/database";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { renameDurably } from "@/server/platform/system/durable-rename";
import { type Copied, copyFiles, type Progress } from "./copy-files";
import { dumpTables } from "./dump-tables";
import { encrypterFor, writeEncrypted } from "./envelope";
import { type BackupFolder, backupFolder, claimFolder, nextSnapshotName, prune, removeDrafts } from "./folder";
import { BACKUP_FORMAT, type BackupHead } from "./format";

export interface BackupRequest extends Progress {
  to: string;
  recipient: string;
  /** How many snapshots stay. Without it, all do. */
  keep?: number;
}

export interface Backup {
  snapshot: string;
  files: number;
  copied: number;
  /** Files that the instance itself has lost, and no earlier backup here holds. */
  missing: string[];
}

async function headOf(ctx: Context, snapshot: Database): Promise<BackupHead> {
  const [state] = await snapshot.select().from(instance);
  const settings = ctx.latestSettings();
  const keys = {
    ENCRYPTION_KEY: withPrevious(settings, "ENCRYPTION_KEY"),
    JWT_SECRET: withPrevious(settings, "JWT_SECRET"),
    JWT_REFRESH_SECRET: withPrevious(settings, "JWT_REFRESH_SECRET"),
  };
  // A running server remembers a key that has been taken out of its settings, and would not notice.
  const lacking = [state?.keyId, state?.retiringKeyId].find(
    (id) => id && !keys.ENCRYPTION_KEY.map(keyIdOf).includes(id),
  );
  if (lacking) {
    throw new OperatorError(
      `The data is under key ${lacking}, which the settings no longer hold, so this backup could not be restored. Put that key back before the server stops.`,
    );
  }
  return { format: BACKUP_FORMAT, time: ctx.now().toISOString(), migrations: knownMigrations().length, keys };
}

/** Undefined if a file of this moment was purged or re-encrypted before it could be copied. */
function takeSnapshot(
  ctx: Context,
  folder: BackupFolder,
  encrypter: Encrypter,
  progress: Progress,
): Promise<(Copied & { snapshot: string }) | undefined> {
  return ctx.database.inSnapshot(async (db, connection) => {
    // After the snapshot has begun, so that the keys are those that its rows are under, even during a rotation.
    const head = await headOf(ctx, db);
    const snapshot = await nextSnapshotName(folder, new Date(head.time));
    const copied = await copyFiles(db, ctx.storage, folder.files, progress);
    const lacking = await db.select({ name: files.storedName }).from(files).where(inArray(files.id, copied.missing));
    const stillHeld = inArray(
      files.storedName,
      lacking.map(({ name }) => name),
    );
    if ((await ctx.db.$count(files, stillHeld)) < lacking.length) return undefined;
    async function* text(): AsyncGenerator<string> {
      yield `${JSON.stringify(head)}\n`;
      for await (const chunk of dumpTables(connection)) {
        progress.stopped.throwIfAborted();
        yield chunk;
      }
    }
    const draft = `${folder.dataOf(snapshot)}.partial`;
    await writeEncrypted(draft, encrypter, text());
    await writeFile(folder.listOf(snapshot), copied.names.join("\n"), { mode: 0o600, flush: true });
    await renameDurably(draft, folder.dataOf(snapshot));
    return { ...copied, snapshot };
  });
}

async function backUp(
  ctx: Context,
  folder: BackupFolder,
  encrypter: Encrypter,
  request: BackupRequest,
): Promise<Backup> {
  await claimFolder(folder, ctx.auditKeys.first.publicKey);
  try {
    // Most files first, outside the snapshot, which then need not stay open for hours.
    const early = await copyFiles(ctx.db, ctx.storage, folder.files, request);
    await sealAndKeep(ctx);
    let taken = await takeSnapshot(ctx, folder, encrypter, request);
    while (!taken) taken = await takeSnapshot(ctx, folder, encrypter, request);
    if (request.keep && taken.missing.length === 0) await prune(folder, request.keep);
    return {
      snapshot: taken.snapshot,
      files: taken.names.length,
      copied: early.copied + taken.copied,
      missing: taken.missing,
    };
  } finally {
    await removeDrafts(folder);
  }
}

/** It only ever adds to the folder until the new snapshot is whole, so no failure harms an earlier one. */
export async function createBackup(ctx: Context, request: BackupRequest): Promise<Backup> {
  const folder = backupFolder(resolve(request.to));
  let backup: Backup | undefined;
  try {
    const encrypter = encrypterFor(request.recipient);
    if (relative(join(folder.path, "files"), ctx.settings.FILES_DIR) === "")
      throw new OperatorError("The backup cannot go into the folder that it copies.");
    await ctx.database.alone("backup", async () => {
      backup = await backUp(ctx, folder, encrypter, request);
    });
  } catch (error) {
    const { code, syscall, path } = error as NodeJS.ErrnoException;
    await record(ctx, { action: "BACKUP_FAILED", details: { cause: code ?? (error as Error).name } }).catch(() => {});
    if (!syscall || isDatabaseAway(error)) throw error;
    const cause =
      code === "ENOSPC" || code === "EDQUOT" || code === "EFBIG"
        ? "there is no room left"
        : [code, path].filter(Boolean).join(" at ");
    throw new OperatorError(
      `Cannot make the backup in ${folder.path}: ${cause}. Earlier backups there are as they were.`,
    );
  }
  if (!backup) throw new OperatorError("Another backup is running.");
  await record(ctx, { action: "BACKUP_CREATED", details: { ...backup, missing: backup.missing.length } });
  return backup;
}
