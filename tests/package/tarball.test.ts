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

test("`npm pack` in a fresh clone makes a tarball that does the main job, and holds no data", async () => {
  mkdirSync(join(clone, "data"));
  for (const path of [".env", "data/file"]) writeFileSync(join(clone, path), "");
  await run(clone, "npm", "pack");
  const tarball = join(clone, tarballsIn(clone)[0]);
  expect((await run(".", "tar", "-tf", tarball)).stdout).not.toMatch(/\.env$|package\/(data|tests|\.next\/cache)\//m);
  await expectToInstallAndWork(tarball);
});

test("`npm pack` builds a changed source again, and packs nothing if that fails", async () => {
  const destination = newProject("destination");
  appendFileSync(join(clone, "client/index.ts"), "export const broken: number = '';\n");
  await expect(run(clone, "npm", "pack", "--pack-destination", destination)).rejects.toThrow("Set-up stopped");
  expect(tarballsIn(destination)).toEqual([]);
});

test("under the clone's npm settings, a new dependency's install script is refused", async ({ skip }) => {
  const known = await run(folder, "npm", "config", "get", "strict-allow-scripts");
  skip(known.stdout.trim() === "undefined", "this npm has no such setting");
  const dependency = newProject("eager", { name: "eager", version: "1.0.0", scripts: { postinstall: "touch ran" } });
  await run(dependency, "npm", "pack", "--pack-destination", folder);
  const project = newProject("guarded");
  cpSync(join(clone, ".npmrc"), join(project, ".npmrc"));
  await expect(install(project, join(folder, "eager-1.0.0.tgz"))).rejects.toThrow("allowScripts");
  expect(existsSync(join(project, "node_modules/eager/ran"))).toBe(false);
});
