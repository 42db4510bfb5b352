import { runProgram } from "../../server/platform/system/run-program.js";
import { root } from "./checkout.js";

/** @typedef {import("../../server/platform/system/process-lock.js").HeldLock} HeldLock */

/**
 * @typedef {object} Step
 * @property {string} title
 * @property {() => boolean} isDone
 * @property {(lock: HeldLock) => Promise<void>} run Leaves `isDone` false if it is interrupted.
 */

/**
 * Runs a tool in the checkout, and shows its output only if it fails.
 * @param {string} name
 * @param {[string, ...string[]]} command
 * @param {import("../../server/platform/system/run-program.js").RunOptions} options
 * @returns {Promise<void>}
 */
export async function runQuietly(name, [program, ...args], options) {
  const { ok, output } = await runProgram(program, args, { cwd: root, ...options });
  if (ok) return;
  console.error(output.trimEnd());
  throw new Error(`${name} failed; its output is above.`);
}
