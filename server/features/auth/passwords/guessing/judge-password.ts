import { join } from "node:path";
import { Piscina } from "piscina";
import type { PasswordJudge } from "@/server/guard/runtime";
import { AppError } from "@/server/platform/errors/app-error";
import { packageRoot } from "@/server/platform/system/package-root";

const MOST_WAITING = 200;
/** For the wait and the work together. */
const PATIENCE_MS = 20_000;

let pool: Piscina | undefined;

/** On a thread that exists only while people choose passwords: the dictionaries would hold up requests, and keep their memory. */
export const judgePassword: PasswordJudge = async (...task) => {
  pool ??= new Piscina({
    filename: join(packageRoot(), "dist/guess.worker.js"),
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: 60_000,
  });
  const busy = new AppError("BUSY", { retryAfter: 5 });
  if (pool.queueSize >= MOST_WAITING) throw busy;
  const signal = AbortSignal.timeout(PATIENCE_MS);
  return pool.run(task, { signal }).catch((error) => {
    throw signal.aborted ? busy : error;
  });
};
