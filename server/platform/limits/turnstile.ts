import { performance } from "node:perf_hooks";

/** Requests that are worked on at once. More would only share the same thread, and all be slower for it. */
const PLACES = 8;
/** A queue is short below both. So a program that makes no more than 32 calls at a time is never refused by its own doing. */
const LONG_QUEUE = { requests: 24, callers: 8 };
const MOST_WAITING = 1000;
/** Of one caller's. A browser has six requests open at a time. */
const MOST_PATIENT = 8;
/** A burst that has all arrived by then is served whole. */
const BURST_MS = 1000;
/** A transfer or an export goes on without a place. */
const MOST_HELD_MS = 1000;
const LOOK_EVERY_MS = 50;
const THREAD_LOAD = { idle: 0.5, full: 0.85 };

export type Leave = () => void;

export interface Turnstile {
  /** Resolves when it is the request's turn, or with nothing if the server is past its capacity. A `patient` one waits even then. */
  enter(caller: string, patient?: boolean): Promise<Leave | undefined>;
}

interface Waiter {
  caller: string;
  patient: boolean;
  since: number;
  settle(leave?: Leave): void;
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

/** The newest request of whoever has the most waiting, so that one caller's flood does not keep the others out. */
function firstToGo(waiting: readonly Waiter[]): Waiter | undefined {
  const counts = new Map<string, number>();
  let [chosen, most]: [Waiter | undefined, number] = [undefined, 0];
  for (const waiter of waiting) {
    const count = (counts.get(waiter.caller) ?? 0) + 1;
    counts.set(waiter.caller, count);
    if (count >= most && (!waiter.patient || count > MOST_PATIENT)) [chosen, most] = [waiter, count];
  }
  return chosen;
}

/** Lets requests in a few at a time. While the queue is long and stays so, one is refused for each that comes. */
export function createTurnstile(conditions: Conditions): Turnstile {
  const {
    mostWaitMs,
    isDatabaseBusy,
    now = (): number => performance.now(),
    threadLoad = measureThread(),
  } = conditions;
  const inside = new Set<{ caller: string; since: number }>();
  const waiting: Waiter[] = [];
  let queueBegan = 0;
  let lastRefusal = Number.NEGATIVE_INFINITY;
  let looking: NodeJS.Timeout | undefined;

  function takePlace(caller: string): Leave {
    const place = { caller, since: now() };
    inside.add(place);
    return () => void (inside.delete(place) && letOthersIn());
  }

  function letOthersIn(): void {
    while (inside.size < PLACES && waiting.length > 0) {
      const served = new Set(Array.from(inside, ({ caller }) => caller));
      // Whoever has nothing under way goes first.
      const [next] = waiting.splice(
        Math.max(
          waiting.findIndex(({ caller }) => !served.has(caller)),
          0,
        ),
        1,
      );
      next?.settle(takePlace(next.caller));
    }
    if (waiting.length > 0) return;
    clearInterval(looking);
    looking = undefined;
  }

  /** With time to spare here and in the database, those inside wait for something else: a slow client, a hash, the store. */
  function look(): void {
    const load = Math.max(threadLoad(), Number(isDatabaseBusy()));
    const [oldest] = inside;
    if (oldest && load < THREAD_LOAD.full) inside.delete(oldest);
    for (const place of inside) if (load < THREAD_LOAD.idle || now() - place.since > MOST_HELD_MS) inside.delete(place);
    letOthersIn();
  }

  function isPastCapacity(): boolean {
    const [first] = waiting;
    if (waiting.length >= MOST_WAITING) return true;
    if (!first || now() - first.since < mostWaitMs) return false;
    const isShort =
      waiting.length < LONG_QUEUE.requests && new Set(waiting.map(({ caller }) => caller)).size < LONG_QUEUE.callers;
    if (isShort) return false;
    return now() - queueBegan > BURST_MS || now() - lastRefusal < BURST_MS;
  }

  return {
    enter(caller, patient = false) {
      // At once, or a quiet server would keep a request waiting behind a few slow sign-ins.
      if (inside.size >= PLACES && !looking) look();
      if (inside.size < PLACES) return Promise.resolve(takePlace(caller));
      if (!looking) {
        queueBegan = now();
        looking = setInterval(look, LOOK_EVERY_MS).unref();
      }
      const isFull = isPastCapacity();
      const turn = new Promise<Leave | undefined>((settle) => waiting.push({ caller, patient, since: now(), settle }));
      const refused = isFull && (firstToGo(waiting) ?? (waiting.length > MOST_WAITING && waiting.at(-1)));
      if (refused) {
        lastRefusal = now();
        waiting.splice(waiting.indexOf(refused), 1);
        refused.settle();
      }
      return turn;
    },
  };
}
