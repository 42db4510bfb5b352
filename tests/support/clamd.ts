import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isAnswering } from "@/server/features/documents/files/scan/clamd";
import { unpackDebianPackages } from "@/server/platform/system/debian-packages";
import { findPrograms } from "@/server/platform/system/find-programs";
import { freePort } from "./scratch";

/** Harmless text, and the only thing that this clamd has a signature for. */
export const MARKER = "bollard-harmless-marker-for-the-scanner";
export const SIGNATURE = "Bollard.Test.Marker.UNOFFICIAL";

async function findClamd() {
  const [program] = findPrograms(["clamd"], ["/usr/sbin"]);
  if (program) return { program, env: {} };
  return unpackDebianPackages({
    name: "clamav",
    packages: ["clamav-daemon"],
    program: "usr/sbin/clamd",
    // With --version it would look for a configuration first.
    probeArgs: ["--help"],
    fallbackCacheDir: join(import.meta.dirname, "../../.setup/cache"),
    onFetch: () => console.error("ClamAV is not installed; fetching a private copy with apt…"),
  });
}

/** The real daemon, not yet started, with a loopback port and a socket that stay the same across restarts. */
export async function prepareClamd() {
  const { program, env } = await findClamd();
  const folder = mkdtempSync(join(tmpdir(), "bollard-clamd-"));
  const [database, socket, config] = ["database", "clamd.sock", "clamd.conf"].map((name) => join(folder, name));
  const port = await freePort();
  mkdirSync(database);
  writeFileSync(join(database, "marker.ndb"), `Bollard.Test.Marker:0:*:${Buffer.from(MARKER).toString("hex")}\n`);
  let child;
  const isRunning = () => child && child.exitCode === null && child.signalCode === null;
  const clamd = {
    port,
    socket,
    /** Starts it afresh with these lines of clamd.conf. */
    async start(options = {}) {
      await clamd.stop();
      const lines = Object.entries({
        Foreground: "yes",
        DatabaseDirectory: database,
        TemporaryDirectory: folder,
        LocalSocket: socket,
        TCPAddr: "127.0.0.1",
        TCPSocket: port,
        AlertExceedsMax: "yes",
        ...options,
      });
      writeFileSync(config, lines.map((line) => `${line.join(" ")}\n`).join(""));
      child = spawn(program, ["--config-file", config], { env, stdio: ["ignore", "ignore", "pipe"] });
      let output = "";
      child.stderr.on("data", (text) => {
        output += text;
      });
      while (!(await isAnswering({ path: socket }, AbortSignal.timeout(5000)))) {
        if (!isRunning()) throw new Error(`clamd did not start: ${output}`);
        await sleep(20);
      }
    },
    /** It goes on taking connections, and answers none. */
    freeze: () => child.kill("SIGSTOP"),
    thaw: () => child.kill("SIGCONT"),
    async stop() {
      if (!isRunning()) return;
      child.kill("SIGKILL");
      await once(child, "exit");
    },
    async remove() {
      await clamd.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return clamd;
}
