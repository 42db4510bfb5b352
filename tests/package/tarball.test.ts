import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { expectClientToWork, expectToWork } from "./installed-package";
import { installedIn } from "./installed-tree";
import { ordinaryUserOwning } from "./ordinary-user";
import { folder, freshClone, install, newProject, run } from "./workspace";

// The tests follow one clone from fresh to built to stale, because each build takes a minute.
let clone;
beforeAll(async () => {
  clone = await freshClone();
});

const tarballsIn = (path) => readdirSync(path).filter((name) => name.endsWith(".tgz"));

test("`npm pack` in a fresh clone makes a tarball that does the main job, and holds no data; the client packs alone", async () => {
  mkdirSync(join(clone, "data"));
  for (const path of [".env", "data/file"]) writeFileSync(join(clone, path), "");
  await run(clone, "npm", "pack");
  const tarball = join(clone, tarballsIn(clone)[0]);
  expect((await run(".", "tar", "-tf", tarball, "--exclude=node_modules")).stdout).not.toMatch(
    /\.env$|package\/(data|tests|\.next\/cache)\//m,
  );
  const project = newProject("project");
  await install(project, tarball, await ordinaryUserOwning(project));
  // Beside package.json, where `npm start` keeps it and Next looks for one of its own.
  const server = await expectToWork(project, { ENV_FILE: join(project, "node_modules/bollard/.env") });

  const program = newProject("program");
  await run(clone, "npm", "run", "pack:client", "--", "--pack-destination", program);
  await install(program, join(program, tarballsIn(program)[0]));
  // TypeScript is a peer of tRPC.
  expect(installedIn(program).filter((name) => !/^@?typescript/.test(name))).toEqual([
    expect.stringMatching(/^@trpc\/client@/),
    expect.stringMatching(/^@trpc\/server@/),
    expect.stringMatching(/^bollard-client@/),
  ]);
  await expectClientToWork(program, "bollard-client", server);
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
