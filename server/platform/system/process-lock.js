// Plain JavaScript on Node's built-ins, because the set-up scripts use it before anything is installed.
import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { identifyProcess, isRunning } from "./process-identity.js";

/**
 * @typedef {object} HeldLock
 * @property {(pid: number | undefined) => void} shareWith Keeps the lock held while that child runs, even if this
 *   process is killed, so that nobody starts the same work beside an orphan.
 */

/**
 * Runs `work` while no other process of this machine holds the lock.
 *
 * Each contender puts a claim in the folder, and wins if no other live claim is there. Unlike a lock that expires, this
 * one is free the moment its holder dies, and is never taken from a holder that is merely slow.
 *
 * @template T
 * @param {string} folder
 * @param {(lock: HeldLock) => Promise<T>} work
 * @param {() => void} [onWait] called once, if the lock is taken for more than a second
 * @returns {Promise<T>}
 */
export async function withProcessLock(folder, work, onWait) {
  mkdirSync(folder, { recursive: true });
  const token = randomUUID();
  /** @type {string[]} */
  const claims = [];
  /** @param {number | undefined} pid */
  const claim = (pid) => {
    const identity = pid && identifyProcess(pid);
    if (!identity) return;
    const path = join(folder, `${identity}.${token}`);
    writeFileSync(path, "");
    claims.push(path);
  };
  const withdraw = () => {
    for (const path of claims.splice(0)) rmSync(path, { force: true });
  };

  const notice = setTimeout(() => onWait?.(), 1000);
  try {
    for (claim(process.pid); hasRival(folder, token); claim(process.pid)) {
      withdraw();
      // Random, so that two contenders that saw each other do not meet again.
      await sleep(20 + Math.random() * 80);
    }
    clearTimeout(notice);
    return await work({ shareWith: claim });
  } finally {
    clearTimeout(notice);
    withdraw();
  }
}

/**
 * @param {string} folder
 * @param {string} ownToken
 * @returns {boolean}
 */
function hasRival(folder, ownToken) {
  for (const name of readdirSync(folder)) {
    const [identity = "", token] = name.split(".");
    if (token === ownToken) continue;
    if (isRunning(identity)) return true;
    rmSync(join(folder, name), { force: true });
  }
  return false;
}
