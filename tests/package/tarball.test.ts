import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { expectToInstallAndWork } from "./installed-package";
import { folder, freshClone, install, newProject, run } from "./workspace";

// The tests follow one clone from fresh to built to stale, because each build takes a minute.
let clone;
beforeAll(async () => {
  clone = await freshClone();
});

const tarballsIn = (path) => readdirSync(path).filter((name) => name.endsWith(".tgz"));

test("a bare `npm pack` fails, and names the command to use", async () => {
  await expect(run(clone, "npm", "pack")).rejects.toThrow("USE npm run package");
  expect(tarballsIn(clone)).toEqual([]);
});

test("`npm run package` in a fresh clone makes a tarball that does the main job, and holds no data", async () => {
  mkdirSync(join(clone, "data"));
  for (const path of [".env", "data/file"]) writeFileSync(join(clone, path), "");
  await run(clone, "npm", "run", "package");
  const tarball = join(clone, tarballsIn(clone)[0]);
  expect((await run(".", "tar", "-tf", tarball)).stdout).not.toMatch(/\.env$|package\/(data|tests|\.next\/cache)\//m);
  await expectToInstallAndWork(tarball);
});

test("`npm run package` builds a changed source again, and packs nothing if that fails", async () => {
  const destination = newProject("destination");
  appendFileSync(join(clone, "client/index.ts"), "export const broken: number = '';\n");
  await expect(run(clone, "npm", "run", "package", "--", "--pack-destination", destination)).rejects.toThrow(
    "Set-up stopped",
  );
  expect(tarballsIn(destination)).toEqual([]);
});

test("under the clone's npm settings, no install script of a dependency runs", async () => {
  const dependency = newProject("eager", { name: "eager", version: "1.0.0", scripts: { postinstall: "touch ran" } });
  await run(dependency, "npm", "pack", "--pack-destination", folder);
  const project = newProject("guarded");
  cpSync(join(clone, ".npmrc"), join(project, ".npmrc"));
  await install(project, join(folder, "eager-1.0.0.tgz"));
  const ran = () => existsSync(join(project, "node_modules/eager/ran"));
  expect(ran()).toBe(false);
  await run(project, "npm", "rebuild", "--ignore-scripts=false");
  expect(ran()).toBe(true);
});
