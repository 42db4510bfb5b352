import { existsSync, readFileSync } from "node:fs";
import { inCheckout } from "./checkout.js";
import { readStamp, removeStamp, writeStamp } from "./stamps.js";
import { runQuietly } from "./step.js";

/** @typedef {Record<string, { version?: string, integrity?: string, optional?: boolean }>} Packages */

const UNFINISHED = "installing";

/** @type {import("./step.js").Step} */
export const dependencies = {
  title: "Installing dependencies",
  isDone: () => readStamp(UNFINISHED) === undefined && installedMatchesLock(),
  async run(lock) {
    writeStamp(UNFINISHED, "");
    // The build needs the development dependencies, which npm leaves out under NODE_ENV=production.
    await runQuietly(
      "npm ci",
      ["npm", "ci", "--include=dev", "--include=optional", "--ignore-scripts", "--no-audit", "--no-fund"],
      {
        lock,
      },
    );
    removeStamp(UNFINISHED);
  },
};

/**
 * Compares with npm's own record of what it installed, so that a developer's `npm install` counts as done.
 * @returns {boolean}
 */
function installedMatchesLock() {
  const wanted = readPackages("package-lock.json");
  const installed = readPackages("node_modules/.package-lock.json");
  if (!wanted || !installed) return false;
  // The lock lists the project itself under "", and as optional the binaries of every other platform.
  const nothingMissing = Object.entries(wanted).every(([path, { optional }]) => !path || optional || path in installed);
  return (
    nothingMissing &&
    Object.entries(installed).every(
      ([path, { version, integrity }]) =>
        wanted[path]?.version === version &&
        wanted[path]?.integrity === integrity &&
        existsSync(inCheckout(path, "package.json")),
    )
  );
}

/**
 * @param {string} lockFile
 * @returns {Packages | undefined}
 */
function readPackages(lockFile) {
  try {
    return JSON.parse(readFileSync(inCheckout(lockFile), "utf8")).packages;
  } catch {
    return undefined;
  }
}
