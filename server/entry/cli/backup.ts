import { writeFile } from "node:fs/promises";
import { generateIdentity, identityToRecipient } from "age-encryption";
import { record } from "@/server/guard/record/record";
import { createBackup } from "@/server/operations/backup/create-backup";
import { DamagedSnapshot } from "@/server/operations/backup/envelope";
import { backupFolder, chooseSnapshot, ownerOf } from "@/server/operations/backup/folder";
import { type BackupChoice, openBackup } from "@/server/operations/backup/open-backup";
import { restoreBackup } from "@/server/operations/backup/restore-backup";
import { type Verified, verifyBackup } from "@/server/operations/backup/verify-backup";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { mayHoldInstance, openRuntime } from "../open-runtime";
import { explain } from "./explain";
import { asOperator, commandLog, whenInterrupted } from "./operator";
import { type OutputOptions, print, showProgress } from "./output";

type Choice = OutputOptions & Omit<BackupChoice, "dir">;

function listMissing(ids: string[], where: string): string[] {
  if (ids.length === 0) return [];
  process.exitCode = 1;
  return [
    `${ids.length} files are missing from ${where}, or cut short. Their ids:`,
    ...ids.slice(0, 20).map((id) => `  ${id}`),
  ];
}

export async function backupKeygen(file: string, options: OutputOptions): Promise<void> {
  const identity = await generateIdentity();
  const recipient = await identityToRecipient(identity);
  await writeFile(file, `# public key: ${recipient}\n${identity}\n`, { flag: "wx", mode: 0o600, flush: true }).catch(
    (error) => {
      throw new OperatorError(
        error.code === "EEXIST" ? `${file} exists already.` : `Cannot write ${file}: ${error.code}.`,
      );
    },
  );
  print(options, { file, recipient }, [
    `The recipient is ${recipient}`,
    `Move ${file} off this server, and keep two copies: it alone opens the backups.`,
  ]);
}

export async function backupCreate(
  options: OutputOptions & { to?: string; recipient?: string; keep?: string },
): Promise<void> {
  const settings = loadSettings(process.env);
  const { to = settings.BACKUP_DIR, recipient = settings.BACKUP_RECIPIENT } = options;
  if (!to || !recipient) throw new OperatorError("Give --to and --recipient, or set BACKUP_DIR and BACKUP_RECIPIENT.");
  if (options.keep !== undefined && !/^[1-9]\d*$/.test(options.keep))
    throw new OperatorError("--keep must be a whole number from 1.");
  return asOperator(async (ctx, stopped) => {
    const backup = await createBackup(ctx, {
      to,
      recipient,
      keep: Number(options.keep) || undefined,
      stopped,
      onProgress: showProgress,
    });
    const made = `Snapshot ${backup.snapshot} is in ${to}, with ${backup.files} files, of which ${backup.copied} were new.`;
    print(options, backup, [made, ...listMissing(backup.missing, "this instance")]);
  });
}

function folderOf(given: string | undefined): string {
  const dir = given ?? loadSettings(process.env).BACKUP_DIR;
  if (!dir) throw new OperatorError("Name the folder of backups, or set BACKUP_DIR.");
  return dir;
}

/** So that `bollard doctor` knows of it. A backup can be verified on any machine, so failing here is no failure. */
async function tellInstance(
  owner: () => Promise<string>,
  { ok, snapshot, files }: Pick<Verified, "ok" | "snapshot"> & Partial<Verified>,
): Promise<void> {
  try {
    if (!mayHoldInstance(loadSettings(process.env))) return;
    await asOperator(async (ctx) => {
      if (ctx.auditKeys.first.publicKey === (await owner()))
        await record(ctx, { action: ok ? "BACKUP_VERIFIED" : "BACKUP_FAILED", details: { snapshot, files } });
    });
  } catch (error) {
    process.stderr.write(`This was not recorded in the instance's audit log. ${explain(error)}\n`);
  }
}

export async function backupVerify(given: string | undefined, options: Choice): Promise<void> {
  const dir = folderOf(given);
  const snapshot = await chooseSnapshot(backupFolder(dir), options.snapshot);
  const result = await openBackup({ ...options, dir, snapshot })
    .then((backup) =>
      verifyBackup(openRuntime, commandLog(), backup, { stopped: whenInterrupted(), onProgress: showProgress }),
    )
    .catch(async (error) => {
      // A snapshot that cannot be read cannot say whose it is, but its folder does.
      if (error instanceof DamagedSnapshot) await tellInstance(() => ownerOf(dir), { ok: false, snapshot });
      throw error;
    });
  await tellInstance(async () => result.publicKey, result);
  const { ok, files, records, problems } = result;
  print(
    options,
    result,
    ok
      ? [`Snapshot ${snapshot} restores: all ${files} files decrypt, and its ${records} audit records verify.`]
      : [`Snapshot ${snapshot} is not whole:`, ...problems.slice(0, 50)],
  );
  if (!ok) process.exitCode = 1;
}

export async function backupRestore(given: string | undefined, options: Choice): Promise<void> {
  const dir = folderOf(given);
  const settings = loadSettings(process.env);
  const result = await restoreBackup(openRuntime, settings, commandLog(), await openBackup({ dir, ...options }), {
    stopped: whenInterrupted(),
    onProgress: showProgress,
  });
  print(options, result, [
    `Snapshot ${result.snapshot} is restored, with ${result.files} files, and its keys are in ${settings.ENV_FILE}.`,
    "Add your other settings there, and start Bollard. Everyone signs in again.",
    "Access is as it was then: take back whatever was revoked or disabled since.",
    ...listMissing(result.missing, "the backup"),
  ]);
}
