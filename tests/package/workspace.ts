import { execFile } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll } from "vitest";

export const folder = mkdtempSync(join(tmpdir(), "bollard-package-"));
// For the user of ordinary-user.ts.
chmodSync(folder, 0o755);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** As from a shell: without what the npm around us says of itself and of the checkout's settings. */
export const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_registry)|INIT_CWD|NODE_ENV|VITEST)/.test(name)),
  ),
  TMPDIR: folder,
};

export const run = (cwd, program, ...args) => promisify(execFile)(program, args, { cwd, env });

/** A repository of the checkout's files as they are now, committed or not, with nothing installed or built. */
export async function freshClone() {
  const clone = join(folder, "clone");
  const { stdout } = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const path of stdout.split("\0").filter(existsSync)) cpSync(path, join(clone, path));
  await run(clone, "git", "init", "-q");
  await run(clone, "git", "add", "-A");
  await run(clone, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "test");
  return clone;
}

export function newProject(name, manifest = { type: "module" }) {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), JSON.stringify(manifest));
  return project;
}

export const install = (project, source, as = []) =>
  run(project, ...as, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
