import { createHash } from "node:crypto";
import { lstatSync, lutimesSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { OperatorError } from "@/server/platform/errors/operator-error";

/** A short path of plain characters that leads to `folder`, the same in every process of this user. */
export function shortcutTo(folder: string): string {
  const uid = process.geteuid?.();
  // Not TMPDIR, which may itself be long, and may differ between processes.
  const links = `/tmp/bollard-${uid}`;
  mkdirSync(links, { recursive: true, mode: 0o700 });
  const found = lstatSync(links);
  // Whoever can write here could lead us to a socket of their own.
  if (!found.isDirectory() || found.uid !== uid || (found.mode & 0o077) !== 0) {
    throw new OperatorError(`${links} is not this user's private folder: remove it, or use a shorter DATA_DIR.`);
  }

  const link = join(links, createHash("sha256").update(folder).digest("hex").slice(0, 20));
  try {
    symlinkSync(folder, link);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    // Cleaners of /tmp go by age.
    lutimesSync(link, new Date(), new Date());
  }
  return link;
}
