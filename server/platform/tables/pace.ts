import { setImmediate } from "node:timers/promises";

const TURN_MS = 10;

/** Returns a function to await inside a long loop: now and then it lets other requests have a turn. */
export function pacer(): () => Promise<void> | undefined {
  let turnEnds = performance.now() + TURN_MS;
  return () => {
    if (performance.now() < turnEnds) return undefined;
    return setImmediate().then(() => {
      turnEnds = performance.now() + TURN_MS;
    });
  };
}

/** Pieces small enough to parse within one turn. */
export function* pieces(bytes: Buffer, size = 16_384): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}
