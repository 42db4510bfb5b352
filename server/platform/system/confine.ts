import { setPriority } from "node:os";
import { findPrograms } from "./find-programs";

export interface Bounds {
  processorSeconds?: number;
  memoryBytes?: number;
}

/**
 * The command for a program that is given plaintext. Under util-linux's prlimit, the kernel keeps it within the bounds
 * and lets it write no byte to any file, a core dump included. Other systems run it as it is.
 */
export function confined(program: string, { processorSeconds, memoryBytes }: Bounds = {}): [string, ...string[]] {
  const [prlimit] = findPrograms(["prlimit"], ["/usr/bin"]);
  if (!prlimit) return [program];
  const limits = Object.entries({ fsize: 0, core: 0, cpu: processorSeconds, as: memoryBytes });
  return [prlimit, ...limits.flatMap(([name, most]) => (most === undefined ? [] : `--${name}=${most}`)), program];
}

export function lowerPriority({ pid }: { pid?: number }, niceness: number): void {
  try {
    if (pid) setPriority(pid, niceness);
  } catch {
    // The server already runs lower than that.
  }
}
