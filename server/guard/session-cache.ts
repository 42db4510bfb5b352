import { LRUCache } from "lru-cache";
import type { Session } from "./session";

/** Counted from before the query, this is the longest that another process's revocation goes unseen. */
const TRUSTED_MS = 750;

export interface SessionCache {
  get(id: string, load: () => Promise<Session | undefined>): Promise<Session | undefined>;
  forget(id: string): void;
  clear(): void;
}

/** It holds promises, so that `clear` also discards a query that was under way during the change. */
export function createSessionCache(now: () => Date): SessionCache {
  const cache = new LRUCache<string, { askedAt: number; session: Promise<Session | undefined> }>({ max: 2000 });
  return {
    get(id, load) {
      const time = now().getTime();
      const cached = cache.get(id);
      // An entry from the future means that the clock was set back, and its age is unknown.
      if (cached && cached.askedAt <= time && time < cached.askedAt + TRUSTED_MS) return cached.session;
      const session = load();
      cache.set(id, { askedAt: time, session });
      session.catch(() => cache.delete(id));
      return session;
    },
    forget: (id) => void cache.delete(id),
    clear: () => cache.clear(),
  };
}
