import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { canUnpackDebianPackages, unpackDebianPackages } from "@/server/platform/system/debian-packages";
import { findPrograms, isExecutable } from "@/server/platform/system/find-programs";
import { runProgram } from "@/server/platform/system/run-program.js";
import type { Layout, Log } from "./layout";

export interface Installation {
  server: string;
  installScript: string;
  baseDir: string;
  /** The whole environment of its programs: none of the app's settings or secrets. */
  env: Record<string, string>;
}

const PLAIN_ENV = { PATH: "/usr/bin:/bin:/usr/sbin:/sbin:/usr/local/bin", LC_ALL: "C" };

const USUAL_FOLDERS = [
  "/usr/sbin",
  "/usr/libexec",
  "/usr/local/sbin",
  "/usr/local/libexec",
  "/usr/local/mysql/bin",
  "/usr/local/opt/mariadb/bin",
  "/opt/homebrew/opt/mariadb/bin",
  "/home/linuxbrew/.linuxbrew/opt/mariadb/bin",
];

const INSTALL_COMMANDS = {
  "apt-get": "sudo apt-get install mariadb-server-core mariadb-client-core",
  dnf: "sudo dnf install mariadb-server",
  zypper: "sudo zypper install mariadb",
  pacman: "sudo pacman -S mariadb",
  apk: "sudo apk add mariadb",
  pkg: "sudo pkg install mariadb1011-server",
};

/** The machine's own MariaDB if it is recent enough, else a fetched copy. */
export async function findInstallation(layout: Layout, log: Log): Promise<Installation> {
  for (const server of findPrograms(["mariadbd"], USUAL_FOLDERS)) {
    const installation = await inspect(realpathSync(server), PLAIN_ENV);
    if (installation) return installation;
  }
  if (!canUnpackDebianPackages()) throw missing("none was found");

  const fetched = await unpackDebianPackages({
    name: "mariadb",
    packages: ["mariadb-server-core", "mariadb-client-core"],
    program: "usr/sbin/mariadbd",
    probeArgs: ["--no-defaults", "--version"],
    fallbackCacheDir: join(layout.dataDir, "cache"),
    onFetch: () => log.info("MariaDB is not installed; fetching a private copy with apt"),
  }).catch((error: unknown) => {
    throw error instanceof OperatorError ? missing(error.message) : error;
  });
  const installation = await inspect(fetched.program, { ...PLAIN_ENV, ...fetched.env });
  if (!installation) throw missing("this system's packages are older, so add MariaDB's own apt repository first");
  return installation;
}

/** Judges the output of `mariadbd --version`. 10.11 is the first long-term release with the UCA 14 collations. */
export function isSupportedVersion(versionOutput: string): boolean {
  const [, major, minor] = /\b(\d+)\.(\d+)\.\d+\S*-MariaDB/.exec(versionOutput) ?? [];
  return Number(major) > 10 || (Number(major) === 10 && Number(minor) >= 11);
}

async function inspect(server: string, env: Record<string, string>): Promise<Installation | undefined> {
  const { ok, output } = await runProgram(server, ["--no-defaults", "--version"], { env, timeout: 60_000 });
  if (!ok || !isSupportedVersion(output)) return undefined;
  const baseDir = dirname(dirname(server));
  const installScript = ["bin", "scripts"]
    .map((folder) => join(baseDir, folder, "mariadb-install-db"))
    .find(isExecutable);
  return installScript ? { server, installScript, baseDir, env } : undefined;
}

function missing(cause: string): OperatorError {
  const command =
    process.platform === "darwin"
      ? "brew install mariadb"
      : Object.entries(INSTALL_COMMANDS).find(([tool]) => findPrograms([tool], ["/usr/bin", "/sbin"]).length > 0)?.[1];
  const fix = command ? `Run \`${command}\`` : "Install it";
  return new OperatorError(`Bollard needs MariaDB 10.11 or later, but ${cause}. ${fix}, or set DATABASE_URL.`);
}
