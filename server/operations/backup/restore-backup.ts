import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import type { Logger } from "pino";
import { tablesIn } from "@/db/migrate";
import { systemContext } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { completeEnvFile } from "@/server/platform/settings/env-file";
import type { Settings } from "@/server/platform/settings/load-settings";
import { copyFiles, type Progress } from "./copy-files";
import { loadTables } from "./load-tables";
import type { OpenBackup } from "./open-backup";
import type { OpenInstance } from "./open-instance";
import { restoreMarker } from "./restore-marker";

export interface Restored {
  snapshot: string;
  files: number;
  missing: string[];
}

/** Secrets that are set already stay, as long as they open the backup. */
async function installKeys(settings: Settings, { head, secrets }: OpenBackup): Promise<Settings> {
  if (settings.ENCRYPTION_KEY && settings.ENCRYPTION_KEY.toLowerCase() !== head.keys.ENCRYPTION_KEY[0]?.toLowerCase()) {
    const where = settings.heldOutside.ENCRYPTION_KEY ?? settings.ENV_FILE;
    throw new OperatorError(
      `${where} holds another ENCRYPTION_KEY than the backup's, which this command will not overwrite. Move it away, or set ENV_FILE to a new file.`,
    );
  }
  // Sessions are not restored, so no token needs an earlier secret; and that one may have been replaced because it leaked.
  const wanted = (["ENCRYPTION_KEY", "ENCRYPTION_KEY_PREVIOUS", "JWT_SECRET", "JWT_REFRESH_SECRET"] as const).flatMap(
    (name) => (secrets[name] && !settings.heldOutside[name] ? [[name, secrets[name]]] : []),
  );
  if (wanted.length > 0) await completeEnvFile(settings.ENV_FILE, Object.fromEntries(wanted));
  return settings.reread();
}

/** What the marker holds: the one database that a second run may wipe. Empty for the private one. */
function databaseOf({ DATABASE_URL }: Settings): string {
  if (!DATABASE_URL) return "";
  const { host, pathname, searchParams } = new URL(DATABASE_URL);
  return `${searchParams.get("socketPath") ?? host}${pathname}`;
}

/** Until it has finished, a marker keeps the server from starting on half a site, and lets this begin again. */
export async function restoreBackup(
  open: OpenInstance,
  given: Settings,
  log: Logger,
  backup: OpenBackup,
  progress: Progress,
): Promise<Restored> {
  const marker = restoreMarker(given);
  const resuming = existsSync(marker);
  if (!resuming && existsSync(given.DATA_DIR) && readdirSync(given.DATA_DIR).some((name) => name !== "lost+found")) {
    throw new OperatorError(`DATA_DIR ${given.DATA_DIR} is not empty. Move it away, or choose another.`);
  }
  const mayWipe = resuming && readFileSync(marker, "utf8") === databaseOf(given);
  const settings = await installKeys(given, backup);
  await mkdir(settings.DATA_DIR, { recursive: true, mode: 0o700 });
  // With a database of the operator's own, only once that is known to hold nothing: the marker allows it to be wiped.
  const mark = (): Promise<void> => writeFile(marker, databaseOf(settings), { flush: true });
  if (!settings.DATABASE_URL) await mark();

  const { runtime, close } = await open({
    settings,
    log,
    async restore(db) {
      if (settings.DATABASE_URL && !mayWipe && (await tablesIn(db)).length > 0)
        throw new OperatorError("The database that DATABASE_URL names is not empty.");
      await mark();
      await loadTables(db, backup.head, backup.lines, () => progress.stopped.throwIfAborted());
    },
  });
  try {
    const { snapshot } = backup;
    const { names, missing } = await copyFiles(runtime.db, backup.folder.files, runtime.storage, progress);
    await record(systemContext(runtime), {
      action: "BACKUP_RESTORED",
      details: { snapshot, files: names.length, missing: missing.length },
    });
    await rm(marker);
    return { snapshot, files: names.length, missing };
  } finally {
    await close();
  }
}
