import type { auditLogs } from "@/db/schema";
import { addressGroup } from "@/server/platform/http/client-address";

const WINDOW_MS = 60_000;
const LISTED_PER_WINDOW = 20;
/** Past this many sources, the rest share one count per action, so that a flood cannot fill memory either. */
const MAX_SOURCES = 5000;

export interface RefusalFolder {
  add(row: AuditRow): Promise<void>;
  /** Writes the counts of the windows that had closed by `now`; without it, of all. */
  flush(now?: Date): Promise<void>;
}

interface Window {
  opened: number;
  listed: number;
  /** Refusals that have no record yet. */
  count: number;
  last: AuditRow;
}

/** A count that many sources share must not be laid at the door of whoever came last. */
function unattributed({ format, time, action, requestId }: AuditRow): AuditRow {
  return { format, time, action, requestId, details: {} };
}

export function createRefusalFolder(append: (row: AuditRow) => Promise<void>): RefusalFolder {
  const windows = new Map<string, Window>();

  function windowOf(source: string, last: AuditRow, opened: number = last.time.getTime()): Window {
    const window = windows.get(source) ?? { opened, listed: 0, count: 0, last };
    windows.set(source, window);
    return window;
  }

  async function close(source: string, window: Window): Promise<void> {
    if (windows.get(source) !== window) return;
    windows.delete(source);
    const { opened, count, last } = window;
    if (count === 0) return;
    const details = { ...last.details, count, since: new Date(opened).toISOString() };
    try {
      await append({ ...last, details });
    } catch (error) {
      windowOf(source, last, opened).count += count;
      throw error;
    }
  }

  const isOver = (window: Window, now: Date): boolean => now.getTime() - window.opened >= WINDOW_MS;

  return {
    async add(row) {
      const own = [row.action, row.ipAddress && addressGroup(row.ipAddress), row.userId].join(" ");
      const [source, last] =
        windows.has(own) || windows.size < MAX_SOURCES ? [own, row] : [row.action, unattributed(row)];
      const earlier = windows.get(source);
      // A count that cannot be written is kept, and the next flush reports the failure.
      if (earlier && isOver(earlier, row.time)) await close(source, earlier).catch(() => {});
      const window = windowOf(source, last);
      window.last = last;
      if (window.listed === LISTED_PER_WINDOW) return void window.count++;
      window.listed++;
      try {
        await append(row);
      } catch (error) {
        windowOf(source, last).count++;
        throw error;
      }
    },
    async flush(now) {
      for (const [source, window] of [...windows]) if (!now || isOver(window, now)) await close(source, window);
    },
  };
}

export type AuditRow = Omit<typeof auditLogs.$inferInsert, "id">;
