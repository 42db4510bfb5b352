import { createHmac } from "node:crypto";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Piscina } from "piscina";
import { AppError } from "@/server/platform/errors/app-error";
import { packageRoot } from "@/server/platform/system/package-root";
import type { Task } from "./bcrypt.worker";

export interface PasswordHash {
  /** `bcrypt` is that of an imported hash. The others are of the password in NFC, and exactly as it was typed. */
  scheme: "bcrypt" | "hmac-bcrypt-1" | "hmac-bcrypt-exact-1";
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

/** That is 24 Thai letters. */
const BCRYPT_READS_BYTES = 72;

/** So that every byte counts. The key is no secret: it only keeps these digests Bollard's own. */
function preHash(password: string): string {
  return createHmac("sha256", "bollard-password-1").update(password).digest("base64");
}

/**
 * Hashes on threads of its own: on libuv's four, a rush of sign-ins would hold up file reads and token checks.
 * With `exact`, no password is normalised or cut short, whatever the scheme of the hash that it is checked against.
 */
export function createHasher(cost = COST, exact = false): Hasher {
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

  function inputFor(password: string, scheme?: PasswordHash["scheme"]): string {
    if (scheme === "bcrypt") return password;
    return preHash(scheme === "hmac-bcrypt-1" && !exact ? password.normalize("NFC") : password);
  }

  return {
    async hash(password) {
      const scheme = exact ? "hmac-bcrypt-exact-1" : "hmac-bcrypt-1";
      return { scheme, hash: await run("hash", { input: inputFor(password, scheme) }) };
    },
    verify(password, stored) {
      const refused = exact && stored?.scheme === "bcrypt" && Buffer.byteLength(password) > BCRYPT_READS_BYTES;
      return run("verify", { input: inputFor(password, stored?.scheme), against: refused ? undefined : stored?.hash });
    },
    close: () => pool.destroy(),
  };
}
