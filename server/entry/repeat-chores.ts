import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { type Context, systemContext } from "@/server/guard/context";
import type { Runtime } from "@/server/guard/runtime";

export interface Chore {
  name: string;
  everyMs: number;
  /** Long work should look at `stopped` now and then. */
  run(ctx: Context, stopped?: AbortSignal): Promise<unknown>;
}

/** Returns the function that stops them. */
export function repeatChores(runtime: Runtime, chores: readonly Chore[]): () => Promise<void> {
  const stopped = new AbortController();
  const { signal } = stopped;
  // Each chore listens, and past ten listeners Node warns of a leak.
  setMaxListeners(0, signal);
  const loops = chores.map(async ({ name, everyMs, run }) => {
    while (!signal.aborted) {
      await run(systemContext(runtime), signal).catch(
        (error) => signal.aborted || runtime.log.warn({ chore: name, error }, "a chore failed"),
      );
      await sleep(everyMs, undefined, { signal }).catch(() => {});
    }
  });
  return async () => {
    stopped.abort();
    await Promise.all(loops);
  };
}
