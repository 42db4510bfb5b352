import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { vi } from "vitest";

export const HOST_NODE = "/opt/host-node";

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "bollard/manual");
const AUTHORITIES = process.env.NODE_EXTRA_CA_CERTS;
const run = promisify(execFile);

export interface DebianServer {
  /** Where its files lie on this machine. */
  root: string;
  /** Runs a command as root and returns its output, or throws. Only one that is `online` has more than loopback. */
  sh(command: string, options?: { online: boolean }): Promise<string>;
  remove(): Promise<void>;
}

async function pristineRoot(): Promise<string> {
  const root = join(CACHE, "bookworm");
  if (existsSync(root)) return root;
  const draft = `${root}.new`;
  rmSync(draft, { recursive: true, force: true });
  await run("debootstrap", ["--variant=minbase", "--include=systemd,systemd-sysv,dbus", "bookworm", draft]);
  renameSync(draft, root);
  return root;
}

/** So that apt and npm reach their registries as they do outside. */
function registrySettings(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => /^(npm_config_registry|\w+_proxy)$/i.test(name));
  return { ...Object.fromEntries(inherited), ...(AUTHORITIES && { NODE_EXTRA_CA_CERTS: "/opt/host-authorities" }) };
}

/** A fresh Debian 12 that has booted systemd, in a network of its own, with `backupDisk` at /mnt/backup. */
export async function bootDebian(backupDisk: string): Promise<DebianServer> {
  for (const name of ["apt/partial", "npm"]) mkdirSync(join(CACHE, name), { recursive: true });
  const pristine = await pristineRoot();
  const folder = mkdtempSync(join(tmpdir(), "bollard-manual-"));
  const root = join(folder, "server");
  await run("cp", ["-a", pristine, root]);
  writeFileSync(join(root, "etc/hosts"), "127.0.0.1 localhost docs.example.com\n");
  writeFileSync(
    join(root, "etc/apt/apt.conf.d/90yes"),
    'APT::Get::Assume-Yes "true";\nDPkg::Options:: "--force-unsafe-io";\n',
  );
  const container = spawn(
    "systemd-nspawn",
    [
      ...["--quiet", "--boot", "--register=no", "--console=passive", "--private-network", "--resolv-conf=copy-host"],
      // Without systemd outside, nothing can give the container a unit.
      ...(existsSync("/run/systemd/system") ? [] : ["--keep-unit"]),
      ...(AUTHORITIES ? [`--bind-ro=${AUTHORITIES}:/opt/host-authorities`] : []),
      `--directory=${root}`,
      `--bind=${backupDisk}:/mnt/backup`,
      `--bind=${CACHE}/apt:/var/cache/apt/archives`,
      `--bind=${CACHE}/npm:/root/.npm`,
      `--bind-ro=${dirname(dirname(process.execPath))}:${HOST_NODE}`,
    ],
    { stdio: ["ignore", "ignore", "inherit"] },
  );
  const exited = once(container, "exit");
  const server: DebianServer = {
    root,
    async sh(command, { online } = { online: false }) {
      const init = readFileSync(`/proc/${container.pid}/task/${container.pid}/children`, "utf8").trim();
      // While nspawn is still setting up, its child has this machine's root.
      if (readFileSync(`/proc/${init}/comm`, "utf8") !== "systemd\n") throw new Error("The container has not booted.");
      const namespaces = ["--mount", "--uts", "--ipc", "--pid", "--root", ...(online ? [] : ["--net"])];
      const env = {
        PATH: "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin",
        HOME: "/root",
        LANG: "C.UTF-8",
        DEBIAN_FRONTEND: "noninteractive",
        ...(online && registrySettings()),
      };
      const shell = ["env", "--chdir=/root", "bash", "-e", "-o", "pipefail", "-c", command];
      const running = run("nsenter", [`--target=${init}`, ...namespaces, ...shell], { env, maxBuffer: 2 ** 26 });
      running.child.stdin?.end();
      const { stdout } = await running.catch(({ code, stdout, stderr }) => {
        throw new Error(`Exit code ${code} from: ${command}\n${stdout.slice(-3000)}${stderr.slice(-3000)}`);
      });
      return stdout;
    },
    async remove() {
      container.kill("SIGTERM");
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await vi
    .waitFor(() => server.sh("systemctl is-active multi-user.target"), { timeout: 60_000, interval: 500 })
    .catch((error) => server.remove().then(() => Promise.reject(error)));
  return server;
}
