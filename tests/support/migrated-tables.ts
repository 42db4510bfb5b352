import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { knownMigrations } from "@/db/migrate";
import { openDatabase } from "@/db/open";
import { createLog } from "@/server/platform/system/log";
import { withProcessLock } from "@/server/platform/system/process-lock.js";
import { sparseCopier } from "./sparse-copy";

const root = join(import.meta.dirname, "../..");
const version = createHash("sha256").update(JSON.stringify(knownMigrations())).digest("hex");
const template = join(root, ".setup", `tables-${version.slice(0, 8)}`);

let copySparsely;

/**
 * Gives an instance a copy of an empty, migrated database, which saves most of a first start. The start-up tests go without.
 * Most of its 180 MB are zeros, which are left as holes unless a test needs their room to be `reserved`.
 */
export async function withMigratedTables(instance, { reserved = false } = {}) {
  await withProcessLock(`${template}.lock`, async () => {
    if (existsSync(template)) return;
    const draft = `${template}.draft`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { recursive: true, mode: 0o700 });
    await (await openDatabase({ dataDir: draft, log: createLog("silent", process.stderr) })).close();
    renameSync(draft, template);
  });
  mkdirSync(instance.dataDir, { recursive: true, mode: 0o700 });
  const [from, to] = [template, instance.dataDir].map((folder) => join(folder, "mariadb"));
  copySparsely ??= sparseCopier(from);
  if (reserved) cpSync(from, to, { recursive: true });
  else copySparsely(to);
  return instance;
}
