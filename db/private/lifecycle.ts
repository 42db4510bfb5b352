import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { type HeldLock, withProcessLock } from "@/server/platform/system/process-lock.js";
import { loadAppPassword, provision } from "./app-account";
import { isDaemonRunning, launchDaemon } from "./daemon";
import { initialiseTables } from "./initialise";
import { findInstallation } from "./installation";
import type { Layout, Log } from "./layout";
import { type Lease, releaseLease, takeLease } from "./lease";

const POLL_MS = 25;
// Crash recovery of a busy database on a slow disk takes minutes.
const PATIENCE_MS = 5 * 60_000;

/** Becomes a user of the server, which is started first if need be. */
export function joinServer(layout: Layout, log: Log): Promise<{ lease: Lease; appPassword: string }> {
  return oneProcessAtATime(layout, async (lock) => {
    const appPassword = await loadAppPassword(layout);
    const lease = (await leaseOnceServing(layout)) ?? (await startServer(layout, lock, log));
    try {
      await provision(lease.connection, appPassword);
    } catch (error) {
      await releaseAndAwaitExit(layout, lease).catch(() => {});
      throw new OperatorError(`MariaDB could not be set up (${(error as Error).message}): see ${layout.logFile}.`);
    }
    return { lease, appPassword };
  });
}

/** Stops using the server. The last process to leave shuts it down, and waits until it is gone. */
export function leaveServer(layout: Layout, lease: Lease): Promise<void> {
  return oneProcessAtATime(layout, async () => {
    try {
      await releaseAndAwaitExit(layout, lease);
    } catch (error) {
      if (error instanceof OperatorError) throw error;
      // The connection broke, which does not prove that the server went with it.
      const fresh = await leaseOnceServing(layout);
      if (fresh) await releaseAndAwaitExit(layout, fresh);
    }
  });
}

function oneProcessAtATime<T>(layout: Layout, work: (lock: HeldLock) => Promise<T>): Promise<T> {
  return withProcessLock(join(layout.runDir, "lock"), work);
}

async function startServer(layout: Layout, lock: HeldLock, log: Log): Promise<Lease> {
  const mariadb = await findInstallation(layout, log);
  await initialiseTables(layout, mariadb, lock, log);
  const daemon = await launchDaemon(layout, mariadb);
  const lease = await leaseOnceServing(layout);
  if (!lease) throw daemon.explainExit();
  return lease;
}

/** Waits out a server that is on its way up or down. Gives nothing once there is none. */
async function leaseOnceServing(layout: Layout): Promise<Lease | undefined> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const lease = await takeLease(layout);
    if (lease || !isDaemonRunning(layout)) return lease;
  }
  throw new OperatorError(`MariaDB runs but has not answered for 5 minutes: see ${layout.logFile}.`);
}

async function releaseAndAwaitExit(layout: Layout, lease: Lease): Promise<void> {
  if (!(await releaseLease(lease))) return;
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    if (!isDaemonRunning(layout)) return;
  }
  throw new OperatorError(`MariaDB has not shut down in 5 minutes: see ${layout.logFile}.`);
}
