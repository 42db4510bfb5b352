// Plain JavaScript on Node's built-ins, because the set-up scripts use it before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

/**
 * Names a running process by its id and start time. An id alone would not do: ids are reused, above all after a reboot.
 * @param {number} pid
 * @returns {string | undefined} text fit for a file name, or nothing if the process has ended
 */
export function identifyProcess(pid) {
  const start = process.platform === "linux" ? startFromProc(pid) : startFromPs(pid);
  return start && `${pid}-${createHash("sha256").update(start).digest("hex").slice(0, 12)}`;
}

/**
 * @param {string} identity from {@link identifyProcess}
 * @returns {boolean}
 */
export function isRunning(identity) {
  const pid = Number.parseInt(identity, 10);
  return pid > 0 && identifyProcess(pid) === identity;
}

/**
 * @param {number} pid
 * @returns {string | undefined}
 */
function startFromProc(pid) {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const [state, threads, startTicks] = [fields[0], fields[17], fields[19]];
    // In a container without an init, an orphan that ended stays a zombie for ever.
    if (state === "Z" && Number(threads) <= 1) return undefined;
    return `${bootId()} ${startTicks}`;
  } catch {
    return undefined;
  }
}

/** @returns {string} */
function bootId() {
  try {
    return readFileSync("/proc/sys/kernel/random/boot_id", "utf8");
  } catch {
    return "hidden";
  }
}

/**
 * @param {number} pid
 * @returns {string | undefined}
 */
function startFromPs(pid) {
  const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
  return spawnSync("ps", ["-o", "lstart=", "-p", String(pid)], { encoding: "utf8", env }).stdout?.trim() || undefined;
}
