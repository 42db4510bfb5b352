import type { Algorithm } from "@upstash/ratelimit";
import { LRUCache } from "lru-cache";

/** Bounds memory. Evicting a counter takes this many other keys within its window, and leaves an account's delay in place. */
const MAX_KEYS = 100_000;

/** An @upstash/ratelimit algorithm for one process. A key's window opens with its first call. */
export function memoryWindow(limit: number, windowMs: number, now: () => Date): Algorithm<unknown> {
  // With `max`, room for every key would be set aside at each start, also by a command that counts nothing.
  const windows = new LRUCache<string, { used: number; reset: number }>({
    maxSize: MAX_KEYS,
    sizeCalculation: (): number => 1,
  });

  function current(key: string): { used: number; reset: number } {
    const time = now().getTime();
    const open = windows.get(key);
    return open && open.reset > time ? open : { used: 0, reset: time + windowMs };
  }

  const algorithm: ReturnType<Algorithm<unknown>> = {
    async limit(_, key) {
      const window = current(key);
      const success = window.used < limit;
      if (success) window.used++;
      windows.set(key, window);
      return { success, limit, remaining: limit - window.used, reset: window.reset, pending: Promise.resolve() };
    },
    async getRemaining(_, key) {
      const { used, reset } = current(key);
      return { limit, remaining: limit - used, reset };
    },
    async resetTokens(_, key) {
      windows.delete(key);
    },
  };
  return () => algorithm;
}
