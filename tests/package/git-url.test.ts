import { test } from "vitest";
import { expectToWork } from "./installed-package";
import { freshClone, install, newProject } from "./workspace";

test("installed from a git URL, it does the main job, and its client compiles and runs", async () => {
  const project = newProject("project");
  // Where root runs the tests, this is the manual's way: Bollard's user cannot write to the program.
  await install(project, `git+file://${await freshClone()}`);
  await expectToWork(project);
});
