import { Worker } from "node:worker_threads";
import type { Ending, Finding, Limits, Order } from "./messages";

// The extractor's process. A thread does the reading, so that this one is always free to watch the memory:
// V8's own limit counts no Buffer, and it is Buffers that a stream unpacks into.

const MEMORY_CHECK_MS = 10;

const limits: Limits = JSON.parse(process.argv[2] ?? "");
const reader = new Worker(new URL(`./${process.argv[3]}.worker.js`, import.meta.url), {
  workerData: limits,
  // Above the watched limit, because a heap that runs out may abort, and a core dump would hold plaintext.
  resourceLimits: { maxOldGenerationSizeMb: (2 * limits.memoryBytes) / 2 ** 20 },
});

const die = (): boolean => process.kill(process.pid, "SIGKILL");
const giveUp = (ending: Ending): unknown => process.send?.({ ending, spent: true } satisfies Finding, die);

setInterval(() => process.memoryUsage.rss() > limits.memoryBytes && giveUp("too-large"), MEMORY_CHECK_MS);
process.on("disconnect", die);
// These reach the whole process group. The server ends this process itself, and then does not blame the file.
for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => {});
reader.on("error", () => giveUp("unreadable"));
reader.on("message", (finding: Finding) => {
  // What one file leaves behind must not count against the next.
  const spent = process.memoryUsage.rss() > limits.memoryBytes / 2;
  process.send?.("ending" in finding ? { ...finding, spent } : finding);
});

let file = new Uint8Array(0);
let filled = 0;
process.on("message", (order: Order) => {
  if ("size" in order) {
    file = new Uint8Array(order.size);
    filled = 0;
  } else if ("chunk" in order) {
    file.set(order.chunk, filled);
    filled += order.chunk.length;
  } else {
    reader.postMessage({ ...order, bytes: file.buffer }, [file.buffer]);
    file = new Uint8Array(0);
  }
});
