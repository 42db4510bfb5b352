import { knownMigrations } from "@/db/migrate";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { decrypterFor, readEncrypted } from "./envelope";
import { type BackupFolder, backupFolder, chooseSnapshot } from "./folder";
import { BACKUP_FORMAT, type BackupHead, backupHead } from "./format";

export interface BackupChoice {
  dir: string;
  identity: string;
  snapshot?: string;
}

export interface OpenBackup {
  folder: BackupFolder;
  snapshot: string;
  head: BackupHead;
  /** The lines after the head. They can be read once. */
  lines: AsyncIterable<unknown>;
  /** Its keys as settings. */
  secrets: Record<string, string>;
}

export async function openBackup(choice: BackupChoice): Promise<OpenBackup> {
  const folder = backupFolder(choice.dir);
  const snapshot = await chooseSnapshot(folder, choice.snapshot);
  const lines = readEncrypted(folder.dataOf(snapshot), await decrypterFor(choice.identity));
  const head = backupHead.safeParse((await lines.next()).value).data;
  if (head?.format !== BACKUP_FORMAT || head.migrations > knownMigrations().length) {
    throw new OperatorError(
      "This backup is from a newer Bollard than this one, or is none of Bollard's. Upgrade Bollard.",
    );
  }
  const secrets = Object.entries(head.keys).flatMap(([name, [current = "", ...previous]]) => [
    [name, current],
    ...(previous.length > 0 ? [[`${name}_PREVIOUS`, previous.join(",")]] : []),
  ]);
  return { folder, snapshot, head, lines, secrets: Object.fromEntries(secrets) };
}
