import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";

/** Every executable with one of these names: those on the PATH first, then those in `otherFolders`. */
export function findPrograms(names: string[], otherFolders: string[] = []): string[] {
  const folders = new Set([...(process.env.PATH ?? "").split(delimiter), ...otherFolders].filter(isAbsolute));
  return [...folders].flatMap((folder) => names.map((name) => join(folder, name))).filter(isExecutable);
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
