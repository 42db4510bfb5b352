import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The folder that holds package.json, whether this code runs from its source or from dist/. */
export function packageRoot(): string {
  let folder = import.meta.dirname;
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}
