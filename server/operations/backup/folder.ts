import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { createDiskStorage } from "@/server/platform/storage/disk";
import { prefixes, type Storage } from "@/server/platform/storage/storage";
import { renameDurably } from "@/server/platform/system/durable-rename";

// docs/operations/backups.md describes the layout.

const SNAPSHOT = /^\d{8}T\d{9}Z$/;

export interface BackupFolder {
  path: string;
  files: Storage;
  snapshotsDir: string;
  /** The encrypted database. A snapshot exists from the moment that this does. */
  dataOf(snapshot: string): string;
  /** The stored names that it needs, in clear, so that old files can be removed without the identity. */
  listOf(snapshot: string): string;
  /** Oldest first. */
  snapshots(): Promise<string[]>;
}

/** After every other one, even if the clock was set back: restore and retention take the last for the newest. */
export async function nextSnapshotName(folder: BackupFolder, now: Date): Promise<string> {
  const last = (await folder.snapshots()).at(-1)?.replace(/^(....)(..)(..)T(..)(..)(..)/, "$1-$2-$3T$4:$5:$6.");
  const time = Math.max(now.getTime(), (Date.parse(last ?? "") || 0) + 1);
  return new Date(time).toISOString().replace(/[-:.]/g, "");
}

/** The first public key of the audit log of the instance whose folder it is. */
export async function ownerOf(path: string): Promise<string> {
  return (await readFile(join(path, "site"), "utf8")).trim();
}

/** Retention removes what this site does not need, so the folder must hold nothing of another's, nor any live files. */
export async function claimFolder({ path, snapshotsDir }: BackupFolder, site: string): Promise<void> {
  if (existsSync(join(path, "files")) && !existsSync(snapshotsDir))
    throw new OperatorError(`${path} has a files folder that is no backup's. Choose another.`);
  await mkdir(snapshotsDir, { recursive: true, mode: 0o700 });
  const claim = join(path, "site");
  if (!existsSync(claim)) {
    await writeFile(`${claim}.new`, `${site}\n`, { mode: 0o600 });
    await renameDurably(`${claim}.new`, claim);
  }
  if ((await ownerOf(path)) !== site)
    throw new OperatorError(`${path} holds the backups of another instance. Check DATA_DIR, or choose another folder.`);
}

export function backupFolder(path: string): BackupFolder {
  const snapshotsDir = join(path, "snapshots");
  return {
    path,
    snapshotsDir,
    files: createDiskStorage(join(path, "files")),
    dataOf: (snapshot) => join(snapshotsDir, `${snapshot}.age`),
    listOf: (snapshot) => join(snapshotsDir, `${snapshot}.files`),
    async snapshots() {
      const names = await readdir(snapshotsDir).catch((error) =>
        error.code === "ENOENT" ? [] : Promise.reject(error),
      );
      return names
        .flatMap((name) => (name.endsWith(".age") && SNAPSHOT.test(name.slice(0, -4)) ? name.slice(0, -4) : []))
        .sort();
    },
  };
}

export async function chooseSnapshot(folder: BackupFolder, asked?: string): Promise<string> {
  const all = await folder.snapshots();
  const chosen = asked ? all.find((name) => name === asked.replace(/\.age$/, "")) : all.at(-1);
  if (chosen) return chosen;
  throw new OperatorError(
    all.length > 0
      ? `There is no snapshot ${asked}. Choose from: ${all.join(", ")}.`
      : `${folder.path} holds no backup.`,
  );
}

/** Removes what an interrupted backup left. Its copied files stay, for this one to use. */
export async function removeDrafts(folder: BackupFolder): Promise<void> {
  const whole = await folder.snapshots();
  for (const name of await readdir(folder.snapshotsDir)) {
    const [snapshot = ""] = name.split(".");
    if (SNAPSHOT.test(snapshot) && !whole.includes(snapshot)) await rm(join(folder.snapshotsDir, name));
  }
}

/** Keeps the newest snapshots, and the files that any of them needs. */
export async function prune(folder: BackupFolder, keep: number): Promise<void> {
  const all = await folder.snapshots();
  const needed = new Set<string>();
  // Before anything is removed: without every list, no file is known to be spare.
  for (const snapshot of all.slice(-keep))
    for (const name of (await readFile(folder.listOf(snapshot), "utf8")).split("\n")) needed.add(name);
  for (const snapshot of all.slice(0, -keep)) await rm(folder.dataOf(snapshot));
  await removeDrafts(folder);
  for (const prefix of prefixes)
    for (const name of await folder.files.list(prefix)) if (!needed.has(name)) await folder.files.remove(name);
}
