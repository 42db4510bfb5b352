import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runInForeground } from "../run-in-foreground.js";

/** @typedef {import("./tally.js").Tally} Tally */

/**
 * What `npm test` runs: Vitest and then Playwright, whatever became of the first.
 * @returns {Promise<Tally[]>}
 */
export async function runTestSuites() {
  const tallies = [await withReportFile(runVitest), await withReportFile(runPlaywright)];
  if (spawnSync("weed", ["version"]).error)
    console.log("Skipped: the tests of S3 storage, since SeaweedFS's `weed` is not on the path.");
  return tallies;
}

/**
 * @param {string} name of a folder in tests/ that has a Vitest configuration of its own
 * @returns {Promise<Tally>}
 */
export function runTestFolder(name) {
  return withReportFile((reportFile) => runVitest(reportFile, [`--config=tests/${name}/vitest.config.ts`]));
}

/**
 * @param {(reportFile: string) => Promise<Tally>} run
 * @returns {Promise<Tally>}
 */
async function withReportFile(run) {
  const folder = mkdtempSync(join(tmpdir(), "bollard-report-"));
  try {
    return await run(join(folder, "report.json"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * @param {string} reportFile
 * @param {string[]} [options]
 * @returns {Promise<Tally>}
 */
async function runVitest(reportFile, options = []) {
  const reporters = ["--reporter=default", "--reporter=json", `--outputFile.json=${reportFile}`];
  const exitCode = await runInForeground("vitest", ["run", ...options, ...reporters]);
  const report = /** @type {{ numPassedTests: number, numFailedTests: number } | undefined} */ (readReport(reportFile));
  return tally(exitCode, report && { passed: report.numPassedTests, failed: report.numFailedTests });
}

/**
 * @param {string} reportFile
 * @returns {Promise<Tally>}
 */
async function runPlaywright(reportFile) {
  const env = { PLAYWRIGHT_JSON_OUTPUT_FILE: reportFile };
  const exitCode = await runInForeground("playwright", ["test", "--reporter=list,json"], env);
  const stats = /** @type {import("@playwright/test/reporter").JSONReport | undefined} */ (readReport(reportFile))
    ?.stats;
  return tally(exitCode, stats && { passed: stats.expected + stats.flaky, failed: stats.unexpected });
}

/**
 * A runner that crashed, or could not load a file, has failed although no test did.
 * @param {number} exitCode
 * @param {Tally | undefined} reported
 * @returns {Tally}
 */
function tally(exitCode, reported) {
  if (!reported) return { passed: 0, failed: 1 };
  return { passed: reported.passed, failed: Math.max(reported.failed, exitCode === 0 ? 0 : 1) };
}

/**
 * @param {string} file
 * @returns {unknown}
 */
function readReport(file) {
  try {
    return JSON.parse(readFileSync(file, "utf8"));
  } catch {
    return undefined;
  }
}
