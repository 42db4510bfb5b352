import { createHmac } from "node:crypto";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Piscina } from "piscina";
import { AppError } from "@/server/platform/errors/app-error";
import { packageRoot } from "@/server/platform/system/package-root";
import type { Task } from "./bcrypt.worker";

export interface PasswordHash {
  /** `bcrypt` is that of an imported hash. */
  scheme: "bcrypt" | "hmac-bcrypt-1";
  hash: string;
}

export interface Hasher {
  hash(password: string): Promise<PasswordHash>;
  /** Takes as long without a stored hash as with one. */
  verify(password: string, stored: PasswordHash | undefined): Promise<boolean>;
  close(): Promise<void>;
}

const COST = 12;

/** About 20 seconds of work for a thread. */
const QUEUED_PER_THREAD = 100;

/** bcrypt reads 72 bytes, which is 24 Thai letters. The key is no secret: it only keeps these digests Bollard's own. */
function preHash(password: string): string {
  return createHmac("sha256", "bollard-password-1").update(password.normalize("NFC")).digest("base64");
}

/** Hashes on threads of its own: on libuv's four, a rush of sign-ins would hold up file reads and token checks. */
export function createHasher(cost = COST): Hasher {
  const threads = Math.min(availableParallelism(), 8);
  const pool = new Piscina({
    filename: join(packageRoot(), "dist/bcrypt.worker.js"),
    minThreads: 0,
    maxThreads: threads,
    maxQueue: threads * QUEUED_PER_THREAD,
    idleTimeout: 10_000,
  });

  function run<T>(name: "hash" | "verify", task: Omit<Task, "cost">): Promise<T> {
    if (pool.queueSize >= pool.options.maxQueue) return Promise.reject(new AppError("BUSY", { retryAfter: 5 }));
    return pool.run({ ...task, cost }, { name });
  }

  return {
    hash: async (password) => ({ scheme: "hmac-bcrypt-1", hash: await run("hash", { input: preHash(password) }) }),
    verify: (password, stored) =>
      run("verify", { input: stored?.scheme === "bcrypt" ? password : preHash(password), against: stored?.hash }),
    close: () => pool.destroy(),
  };
}
