import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

// Outside the checkout, where none of its tools looks, and where a package that the release lacks is not found above it.
const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "bollard/releases");

/** Asked even when the build is cached, so that the test does not pass by what another clone left behind. */
function requireCommit({ version, commit }) {
  if (spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`]).status === 0) return;
  throw new Error(
    `Release ${version} is built from commit ${commit}, which git does not find here. ` +
      "Run this in a git clone with the whole history; in a shallow one, `git fetch --unshallow` brings it.",
  );
}

/** Installs and builds whatever is out of date in a checkout of any age. */
export function build(checkout) {
  const { NODE_ENV: _, ...env } = process.env;
  execFileSync(process.execPath, ["scripts/build.js"], { cwd: checkout, env, stdio: "inherit" });
}

/** The folder of a built release. */
export function buildRelease(release) {
  requireCommit(release);
  const folder = join(cache, release.commit);
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    const unfinished = mkdtempSync(`${folder}-`);
    const input = execFileSync("git", ["archive", release.commit], { maxBuffer: Number.POSITIVE_INFINITY });
    execFileSync("tar", ["-x", "-C", unfinished], { input });
    renameSync(unfinished, folder);
  }
  build(folder);
  return folder;
}
