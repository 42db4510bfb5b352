import { createHash } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync, readdirSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { downloadWithApt } from "./apt-download";
import { findPrograms } from "./find-programs";
import { type HeldLock, withProcessLock } from "./process-lock.js";
import { runProgram } from "./run-program.js";

export interface PackageRequest {
  /** Names the folder in the cache. */
  name: string;
  packages: string[];
  /** The program's path inside the packages, such as `usr/sbin/mariadbd`. */
  program: string;
  /** Arguments with which a working program exits at once with 0. The default is `--version`. */
  probeArgs?: string[];
  /** Used when the user's cache folder cannot be written. */
  fallbackCacheDir: string;
  /** Called before a download, which takes some seconds. */
  onFetch?: () => void;
}

export interface UnpackedPackages {
  /** Stands for `/` in the packages' paths. */
  root: string;
  program: string;
  /** To add to the program's environment, so that it finds its libraries. */
  env: Record<string, string>;
}

export function canUnpackDebianPackages(): boolean {
  return ["apt-get", "dpkg-deb"].every((tool) => findPrograms([tool]).length > 0);
}

/** Unpacks Debian packages into a cache without installing them, or returns the copy there if it still runs. */
export async function unpackDebianPackages(request: PackageRequest): Promise<UnpackedPackages> {
  const contents = createHash("sha256").update([process.arch, ...request.packages].join(" "));
  const root = join(
    writableCacheDir(request.fallbackCacheDir),
    `${request.name}-${contents.digest("hex").slice(0, 8)}`,
  );
  if ((await probe(root, request)).ok) return describe(root, request);

  await withProcessLock(`${root}.lock`, async (lock) => {
    if ((await probe(root, request)).ok) return;
    request.onFetch?.();
    await fetchInto(root, request, lock);
  });
  return describe(root, request);
}

async function fetchInto(root: string, request: PackageRequest, lock: HeldLock): Promise<void> {
  const workDir = `${root}.partial`;
  const tree = join(workDir, "tree");
  await rm(workDir, { recursive: true, force: true });
  await mkdir(tree, { recursive: true });
  try {
    for (const archive of await downloadWithApt(request.packages, workDir, lock)) {
      const { ok, output } = await runProgram("dpkg-deb", ["--extract", archive, tree], { lock });
      if (!ok) throw new OperatorError(`${archive} could not be unpacked (${firstLine(output)})`);
    }
    const { ok, output } = await probe(tree, request);
    if (!ok) throw new OperatorError(`the fetched ${request.name} does not run (${firstLine(output)})`);
    if (existsSync(root)) await rename(root, join(workDir, "replaced"));
    await rename(tree, root);
  } finally {
    await rm(workDir, { recursive: true, force: true });
  }
}

function probe(root: string, request: PackageRequest): Promise<{ ok: boolean; output: string }> {
  const { program, env } = describe(root, request);
  return runProgram(program, request.probeArgs ?? ["--version"], { env, timeout: 60_000 });
}

function describe(root: string, request: PackageRequest): UnpackedPackages {
  const libraryDirs = [join(root, "usr/lib"), join(root, "lib")]
    .filter(existsSync)
    .flatMap((lib) => [lib, ...readdirSync(lib).flatMap((name) => (name.includes("-linux-") ? [join(lib, name)] : []))])
    // libpulse finds its own parts by an absolute path, which is wrong once it is unpacked elsewhere.
    .flatMap((lib) => [lib, join(lib, "pulseaudio")])
    .filter(existsSync);
  return { root, program: join(root, request.program), env: { LD_LIBRARY_PATH: libraryDirs.join(delimiter) } };
}

function writableCacheDir(fallback: string): string {
  try {
    const configured = process.env.XDG_CACHE_HOME;
    const folder = join(configured && isAbsolute(configured) ? configured : join(homedir(), ".cache"), "bollard");
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return resolve(fallback);
  }
}

function firstLine(output: string): string {
  return output.trim().split("\n", 1)[0] ?? "";
}
