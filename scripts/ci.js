import { conclude } from "./checks/tally.js";
import { runTestFolder, runTestSuites } from "./checks/test-suites.js";
import { runInForeground } from "./run-in-foreground.js";
import { setUpDependencies } from "./setup/index.js";

/**
 * @param {string} script of package.json
 * @returns {Promise<import("./checks/tally.js").Tally>}
 */
async function check(script) {
  const exitCode = await runInForeground("npm", ["run", script]);
  return { passed: 0, failed: exitCode === 0 ? 0 : 1 };
}

await setUpDependencies();
const lint = await check("lint");
// Before the type check, which reads the route types that the build generates.
const build = await check("build");
const types = await check("typecheck");
// What `npm test` and `npm run test:package` run, called directly so that there is a single closing line.
const tests = build.failed ? [] : [...(await runTestSuites()), await runTestFolder("package")];
conclude([lint, build, types, ...tests]);
