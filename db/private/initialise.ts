import { existsSync } from "node:fs";
import { appendFile, mkdtemp, readdir, rm } from "node:fs/promises";
import { join, relative } from "node:path";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { renameDurably } from "@/server/platform/system/durable-rename";
import type { HeldLock } from "@/server/platform/system/process-lock.js";
import { runProgram } from "@/server/platform/system/run-program.js";
import type { Installation } from "./installation";
import type { Layout, Log } from "./layout";
import { describeFailure } from "./server-log";
import { shortcutTo } from "./shortcut";

const DRAFT_PREFIX = "draft-";

/** Creates MariaDB's system tables if there are none. They are made aside, so an interruption leaves no half of them. */
export async function initialiseTables(layout: Layout, mariadb: Installation, lock: HeldLock, log: Log): Promise<void> {
  if (existsSync(join(layout.tablesDir, "mysql"))) return;
  if (existsSync(layout.tablesDir) && (await readdir(layout.tablesDir)).length > 0) {
    throw new OperatorError(`${layout.tablesDir} holds no MariaDB system tables: restore it, or move it away.`);
  }
  log.info(`Creating the database in ${layout.tablesDir}`);
  for (const name of await readdir(layout.runDir)) {
    if (name.startsWith(DRAFT_PREFIX)) await rm(join(layout.runDir, name), { recursive: true, maxRetries: 5 });
  }

  const draft = await mkdtemp(join(layout.runDir, DRAFT_PREFIX));
  const baseDir = safeForShell(mariadb.baseDir);
  const dataDir = join(safeForShell(layout.dataDir), relative(layout.dataDir, draft));
  const { ok, output } = await runProgram(
    join(baseDir, relative(mariadb.baseDir, mariadb.installScript)),
    [
      "--no-defaults",
      `--basedir=${baseDir}`,
      `--datadir=${dataDir}`,
      `--tmpdir=${dataDir}`,
      "--auth-root-authentication-method=socket",
      "--skip-test-db",
      // Skips a look-up of this machine's name, which a server without networking has no use for.
      "--force",
    ],
    { cwd: draft, env: mariadb.env, lock },
  );
  if (!ok) {
    await appendFile(layout.logFile, output, { mode: 0o600 });
    throw describeFailure("could not create its tables", output, layout);
  }
  await renameDurably(draft, layout.tablesDir);
}

/** mariadb-install-db is a shell script that splits paths at spaces. */
function safeForShell(folder: string): string {
  return /^[\w./-]+$/.test(folder) ? folder : shortcutTo(folder);
}
