import { setTimeout as sleep } from "node:timers/promises";

// Vitest has the like, but the benchmarks run without it.

const PATIENCE_MS = 60_000;

export async function unlessHung(what, work) {
  let timer;
  const hung = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Hung: ${what}`)), PATIENCE_MS);
  });
  return Promise.race([work, hung]).finally(() => clearTimeout(timer));
}

export async function until(what, isSo, everyMs = 20) {
  for (const deadline = Date.now() + PATIENCE_MS; !(await isSo()); await sleep(everyMs))
    if (Date.now() > deadline) throw new Error(`Hung: ${what}`);
}
