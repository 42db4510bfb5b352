// Plain JavaScript on Node's built-ins, because the set-up scripts use it before anything is installed.
import { spawn } from "node:child_process";

/**
 * @typedef {object} RunOptions
 * @property {string} [cwd]
 * @property {Record<string, string | undefined>} [env] the child's whole environment
 * @property {number} [timeout] in milliseconds
 * @property {import("./process-lock.js").HeldLock} [lock] stays held for as long as the child runs
 */

/**
 * Runs a program to its end and collects what it prints. A program that cannot start is a failure like any other.
 * @param {string} program
 * @param {string[]} args
 * @param {RunOptions} [options]
 * @returns {Promise<{ ok: boolean, output: string }>}
 */
export function runProgram(program, args, { cwd, env, timeout, lock } = {}) {
  return new Promise((resolve) => {
    const child = spawn(program, args, {
      cwd,
      env: /** @type {NodeJS.ProcessEnv | undefined} */ (env),
      stdio: ["ignore", "pipe", "pipe"],
    });
    // Not spawn's own timeout, whose timer outlives a program that could not start and holds this process open.
    const timer = timeout ? setTimeout(() => child.kill("SIGKILL"), timeout) : undefined;
    lock?.shareWith(child.pid);
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        output += text;
      });
    }
    child.on("error", (error) => {
      output += error.message;
    });
    child.on("close", (code) => {
      clearTimeout(timer);
      resolve({ ok: code === 0, output });
    });
  });
}
