import { runInForeground } from "./run-in-foreground.js";
import { setUpDependencies } from "./setup/index.js";

await setUpDependencies();
const exitCodes = await Promise.all([
  runInForeground("npm", ["run", "-s", "lint"]),
  runInForeground("npm", ["run", "-s", "typecheck"]),
  runInForeground("vitest", ["run", "--reporter=dot", ".unit.test.ts"]),
]);
process.exitCode = Math.max(...exitCodes);
