import { readFileSync } from "node:fs";

export async function millisecondsOf(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

export function percentile(samples, percent) {
  return samples.toSorted((a, b) => a - b)[Math.ceil((samples.length * percent) / 100) - 1];
}

/** The most resident memory that a process has ever held, in MB. Linux keeps the figure, so no spike is missed. */
export function peakMemory(pid) {
  const [, kibibytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"));
  return (kibibytes * 1024) / 1e6;
}

/** The resident memory of a process at this moment, in MB. */
export function residentMemory(pid) {
  const [, kibibytes] = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"));
  return (kibibytes * 1024) / 1e6;
}

/** The processor time that a process has used so far, in ms, without that of its children. */
export function processorTime(pid) {
  const ticks = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return 10 * ticks.reduce((sum, each) => sum + Number(each), 0);
}

export const p90 = (outcomes) =>
  percentile(
    outcomes.map(({ ms }) => ms),
    90,
  );

/** The median of the last third of the samples against that of the first. */
export function growthOf(samples) {
  const third = Math.floor(samples.length / 3);
  return percentile(samples.slice(-third), 50) / percentile(samples.slice(0, third), 50);
}
