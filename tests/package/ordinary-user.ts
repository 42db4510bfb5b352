import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { folder, run } from "./workspace";

const NOBODY = 65534;
const home = join(folder, "home");

const handOver = (path) => run(".", "chown", "-R", `${NOBODY}:${NOBODY}`, path);

/** With copies of what earlier tests have fetched, which Bollard would otherwise fetch again. */
async function makeHome() {
  const [theirs, ours] = [join(home, ".cache"), process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache")].map((cache) =>
    join(cache, "bollard"),
  );
  mkdirSync(theirs, { recursive: true });
  for (const name of existsSync(ours) ? readdirSync(ours) : [])
    if (/^(mariadb|tesseract)-\w+$/.test(name)) await run(ours, "cp", "-a", name, theirs);
  await handOver(home);
}

/** The words to put before a command, so that it is run by a user who is not root and owns this folder. */
export async function ordinaryUserOwning(path) {
  if (process.getuid() !== 0) return [];
  if (!existsSync(home)) await makeHome();
  await handOver(path);
  const settings = [`HOME=${home}`, `TMPDIR=${home}`, `XDG_CACHE_HOME=${home}/.cache`];
  return ["setpriv", `--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups", "env", ...settings];
}
