import { AsyncLocalStorage } from "node:async_hooks";
import { createRequire } from "node:module";
import { startServer } from "@/server/entry/https/start-server";

const require = createRequire(import.meta.url);

// Next makes its storages from this global. Once used, each has Node run a hook for every promise of every later test.
const storages = [];
globalThis.AsyncLocalStorage = class extends AsyncLocalStorage {
  constructor() {
    super();
    storages.push(this);
  }
};

/** `startServer` for a process that may have served another site before. */
export async function startAnew(options) {
  // This module of Next's would hand out the first site's server again, closed and with that site's port.
  delete require.cache[require.resolve("next/dist/server/lib/render-server.js")];
  const before = process.listeners("uncaughtException");
  const server = await startServer(options);
  const added = process.listeners("uncaughtException").filter((listener) => !before.includes(listener));
  return {
    ...server,
    async close() {
      await server.close();
      for (const listener of added) process.off("uncaughtException", listener);
      for (const storage of storages) storage.disable();
    },
  };
}
