import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { escape as quote } from "mysql2";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { identifyProcess, isRunning } from "@/server/platform/system/process-identity.js";
import type { Installation } from "./installation";
import { type Layout, reachSocket } from "./layout";
import { describeFailure, openServerLog } from "./server-log";

const SERVER_OPTIONS = [
  "--skip-networking",
  "--skip-name-resolve",
  "--local-infile=0",
  "--character-set-server=utf8mb4",
  "--collation-server=utf8mb4_uca1400_as_ci",
  "--default-time-zone=+00:00",
  "--innodb-flush-log-at-trx-commit=1",
  "--innodb-buffer-pool-size=512M",
  // Through the system's cache, so that a large site uses whatever memory the machine can spare.
  "--loose-innodb-flush-method=fsync",
  "--max-connections=300",
  // Its own folder. In a shared one, each server that starts deletes the others' temporary tables.
  "--tmpdir=.",
];

/** Starts mariadbd without waiting for it to serve. Should it exit, `explainExit` says why. */
export async function launchDaemon(layout: Layout, mariadb: Installation): Promise<{ explainExit(): OperatorError }> {
  const args = [
    "--no-defaults",
    `--basedir=${mariadb.baseDir}`,
    `--datadir=${layout.tablesDir}`,
    `--socket=${reachSocket(layout)}`,
    `--pid-file=${join(layout.runDir, "mariadb.pid")}`,
    `--init-file=${writeAdminGrant(layout)}`,
    ...SERVER_OPTIONS,
    ...(process.geteuid?.() === 0 ? ["--user=root"] : []),
  ];
  const log = openServerLog(layout);
  // In its own process group, it outlives a signal to the app's group, and the app can finish its requests.
  const child = spawn(mariadb.server, args, {
    cwd: layout.dataDir,
    env: mariadb.env as NodeJS.ProcessEnv,
    detached: true,
    stdio: ["ignore", log.descriptor, log.descriptor],
  });
  child.unref();
  closeSync(log.descriptor);
  // MariaDB writes its own pid file only after crash recovery: too late to keep a second server from starting.
  writeFileSync(identityFile(layout), (child.pid && identifyProcess(child.pid)) || "");
  await once(child, "spawn").catch((error: Error) => {
    throw new OperatorError(`MariaDB could not be run (${error.message}): check its installation.`);
  });
  return { explainExit: () => describeFailure("did not start", log.readNew(), layout) };
}

/** True from the launch to the exit, so also while the server recovers or shuts down and takes no connections. */
export function isDaemonRunning(layout: Layout): boolean {
  return existsSync(identityFile(layout)) && isRunning(readFileSync(identityFile(layout), "utf8"));
}

function identityFile({ runDir }: Layout): string {
  return join(runDir, "process");
}

/** Run at each start, so that a data folder handed to another system user still opens. */
function writeAdminGrant({ runDir, adminUser }: Layout): string {
  const file = join(runDir, "admin.sql");
  const account = `${quote(adminUser)}@localhost`;
  writeFileSync(
    file,
    `CREATE USER IF NOT EXISTS ${account} IDENTIFIED VIA unix_socket;\nGRANT ALL ON *.* TO ${account} WITH GRANT OPTION;\n`,
  );
  return file;
}
