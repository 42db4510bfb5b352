import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { knownMigrations } from "@/db/migrate";
import { openDatabase } from "@/db/open";
import { createLog } from "@/server/platform/system/log";
import { withProcessLock } from "@/server/platform/system/process-lock.js";

const root = join(import.meta.dirname, "../..");
const version = createHash("sha256").update(JSON.stringify(knownMigrations())).digest("hex");
const template = join(root, ".setup", `tables-${version.slice(0, 8)}`);

/** Gives an instance a copy of an empty, migrated database, which saves most of a first start. The start-up tests go without. */
export async function withMigratedTables(instance) {
  await withProcessLock(`${template}.lock`, async () => {
    if (existsSync(template)) return;
    const draft = `${template}.draft`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { recursive: true, mode: 0o700 });
    await (await openDatabase({ dataDir: draft, log: createLog("silent", process.stderr) })).close();
    renameSync(draft, template);
  });
  mkdirSync(instance.dataDir, { recursive: true, mode: 0o700 });
  cpSync(join(template, "mariadb"), join(instance.dataDir, "mariadb"), { recursive: true });
  return instance;
}
