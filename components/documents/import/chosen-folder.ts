import type { ListedFile } from "@/server/features/imports/register/plan-route";

/** A browser can only hash a file that it holds whole in memory. */
const MAX_HASHED_BYTES = 256 * 2 ** 20;

export interface ChosenFolder {
  /** Tells one choice from the next. */
  choice: number;
  /** By their paths inside the folder. */
  files: Map<string, File>;
  digests: Map<string, string>;
}

export function chooseFolder(files: Iterable<File>): ChosenFolder {
  const entries = [...files].map((file) => [file.webkitRelativePath.replace(/^[^/]*\//, ""), file] as const);
  return { choice: Date.now(), files: new Map(entries), digests: new Map() };
}

export function listFolder({ files, digests }: ChosenFolder): ListedFile[] {
  return [...files].map(([path, { size }]) => ({ path, size, sha256: digests.get(path) }));
}

/** Whether any digest is new. */
export async function hashFiles(folder: ChosenFolder, paths: readonly string[], signal: AbortSignal): Promise<boolean> {
  const before = folder.digests.size;
  for (const path of paths) {
    signal.throwIfAborted();
    const file = folder.files.get(path);
    if (!file || file.size > MAX_HASHED_BYTES) continue;
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await file.arrayBuffer()));
    folder.digests.set(path, Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join(""));
  }
  return folder.digests.size > before;
}

export async function isReadable(file: File): Promise<boolean> {
  const reader = file.stream().getReader();
  try {
    await reader.read();
    await reader.cancel();
    return true;
  } catch {
    return false;
  }
}
