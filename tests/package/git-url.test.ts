import { test } from "vitest";
import { expectToInstallAndWork } from "./installed-package";
import { freshClone } from "./workspace";

test("installed from a git URL, it does the main job, and its client compiles and runs", async () => {
  await expectToInstallAndWork(`git+file://${await freshClone()}`);
});
