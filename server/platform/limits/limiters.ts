import { Ratelimit, type RatelimitConfig } from "@upstash/ratelimit";
import type { Settings } from "@/server/platform/settings/load-settings";
import { memoryWindow } from "./memory-window";
import type { SharedCounters } from "./shared-window";

export interface Limiters {
  /** Password attempts, per address and username. */
  attempts: Ratelimit;
  /** Wrong passwords, per address. */
  failures: Ratelimit;
  /** Every other call, per address and user. */
  calls: Ratelimit;
}

const MINUTE = 60_000;

export function createLimiters(settings: Settings, now: () => Date, shared?: SharedCounters): Limiters {
  const limiter = (
    name: string,
    limit: number,
    windowMs: number,
    own = memoryWindow(limit, windowMs, now),
  ): Ratelimit =>
    new Ratelimit({
      prefix: `bollard:${name}`,
      limiter: shared?.window(limit, windowMs, own) ?? own,
      // The shared window brings its own client.
      redis: {} as RatelimitConfig["redis"],
      ephemeralCache: false,
      // With a timeout, the library lets a call through when it cannot count it.
      timeout: 0,
    });
  return {
    attempts: limiter("attempts", 5, MINUTE),
    failures: limiter("failures", settings.SIGN_IN_FAILURES_PER_ADDRESS, 10 * MINUTE),
    calls: limiter("calls", settings.RATE_LIMIT_PER_MINUTE, MINUTE),
  };
}
