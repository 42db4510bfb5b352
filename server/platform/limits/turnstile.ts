import { performance } from "node:perf_hooks";

/** Requests that are worked on at once. More would only share the same thread, and all be slower for it. */
const PLACES = 16;
/** So a program that makes no more than 32 calls at a time is never refused by its own doing. */
const ALWAYS_WAITING = 16;
const MOST_WAITING = 1000;
/** A burst that has all arrived by then is served whole. */
const BURST_MS = 1000;
/** A transfer or an export goes on without a place. */
const MOST_HELD_MS = 1000;
const LOOK_EVERY_MS = 50;
const BUSY_SHARE = 0.85;

export type Leave = () => void;

export interface Turnstile {
  /** Resolves when it is the caller's turn, or gives nothing if the server is past its capacity. A `patient` one is refused last. */
  enter(patient?: boolean): Promise<Leave> | undefined;
}

interface Conditions {
  mostWaitMs: number;
  isDatabaseBusy(): boolean;
  now?(): number;
  /** The share of the time since the last call that this thread was at work. */
  threadLoad?(): number;
}

function measureThread(): () => number {
  let last = performance.eventLoopUtilization();
  return () => {
    const before = last;
    last = performance.eventLoopUtilization();
    return performance.eventLoopUtilization(last, before).utilization;
  };
}

/** Lets requests in a few at a time, and refuses newcomers while the queue is long and stays so. */
export function createTurnstile(conditions: Conditions): Turnstile {
  const {
    mostWaitMs,
    isDatabaseBusy,
    now = (): number => performance.now(),
    threadLoad = measureThread(),
  } = conditions;
  const inside = new Set<{ since: number }>();
  const waiting: { since: number; letIn(leave: Leave): void }[] = [];
  let queueBegan = 0;
  let lastRefusal = Number.NEGATIVE_INFINITY;
  let looking: NodeJS.Timeout | undefined;

  function takePlace(): Leave {
    const place = { since: now() };
    inside.add(place);
    return () => void (inside.delete(place) && letOthersIn());
  }

  function letOthersIn(): void {
    while (inside.size < PLACES && waiting.length > 0) waiting.shift()?.letIn(takePlace());
    if (waiting.length > 0) return;
    clearInterval(looking);
    looking = undefined;
  }

  /** With time to spare here and in the database, those inside wait for something else: a slow client, a hash, the store. */
  function look(): void {
    const hasTimeToSpare = threadLoad() < BUSY_SHARE && !isDatabaseBusy();
    for (const place of inside) if (hasTimeToSpare || now() - place.since > MOST_HELD_MS) inside.delete(place);
    letOthersIn();
  }

  function isPastCapacity(): boolean {
    const [first] = waiting;
    if (!first || waiting.length < ALWAYS_WAITING || now() - first.since < mostWaitMs) return false;
    return now() - queueBegan > BURST_MS || now() - lastRefusal < BURST_MS;
  }

  return {
    enter(patient = false) {
      if (inside.size < PLACES) return Promise.resolve(takePlace());
      if (waiting.length >= MOST_WAITING || (!patient && isPastCapacity())) {
        lastRefusal = now();
        return undefined;
      }
      if (!looking) {
        queueBegan = now();
        threadLoad();
        looking = setInterval(look, LOOK_EVERY_MS).unref();
      }
      return new Promise((letIn) => waiting.push({ since: now(), letIn }));
    },
  };
}
