import { conclude } from "./checks/tally.js";
import { runTestFolder } from "./checks/test-suites.js";
import { setUpDependencies } from "./setup/index.js";

// The tests of these folders build what they need.
await setUpDependencies();
conclude([await runTestFolder(String(process.argv[2]))]);
