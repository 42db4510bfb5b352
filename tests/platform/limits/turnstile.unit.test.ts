import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createTurnstile } from "@/server/platform/limits/turnstile";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A server that does one request every 10 ms, unless `stalled`. */
function simulate({ load = 1, databaseBusy = false, stalled = false } = {}) {
  let lookedAt;
  const turnstile = createTurnstile({
    mostWaitMs: 100,
    isDatabaseBusy: () => databaseBusy,
    now: () => Date.now(),
    // Between two looks at one moment the thread has not rested.
    threadLoad() {
      const hasRested = lookedAt !== Date.now();
      lookedAt = Date.now();
      return hasRested ? load : 1;
    },
  });
  const run = { inside: [], times: [], refusedOf: [] };
  let callers = 0;
  run.arrive = (count = 1, { caller, patient } = {}) => {
    for (const since of Array(count).fill(Date.now()))
      turnstile
        .enter(caller ?? `user${callers++}`, patient)
        .then((leave) => (leave ? run.inside.push({ since, leave }) : run.refusedOf.push(caller)));
  };
  run.pass = async (ms, eachStep = () => {}) => {
    for (let passed = 0; passed < ms; passed += 10) {
      eachStep();
      await vi.advanceTimersByTimeAsync(10);
      const done = !stalled && run.inside.shift();
      if (!done) continue;
      run.times.push(Date.now() - done.since);
      done.leave();
    }
  };
  return run;
}

test("at twice its capacity half are refused, and the rest stay quick", async () => {
  const run = simulate();
  await run.pass(20_000, () => run.arrive(2));
  expect(run.refusedOf.length).toBeGreaterThan(1900);
  expect(run.times).toHaveLength(2000);
  expect(Math.max(...run.times.slice(300))).toBeLessThan(500);
});

test("a burst is served whole, up to a bound", async () => {
  const run = simulate();
  await run.pass(500, () => run.arrive(6));
  await run.pass(3000);
  expect([run.times.length, run.refusedOf.length]).toEqual([300, 0]);
  run.arrive(1100, { patient: true });
  await vi.advanceTimersByTimeAsync(0);
  expect(run.refusedOf.length).toBe(92);
});

test("a program with 32 calls at a time is never refused, nor is a patient one among more", async () => {
  const run = simulate();
  run.arrive(31, { caller: "program" });
  await run.pass(5000, () => run.arrive(1, { caller: "program" }));
  expect(run.refusedOf.length).toBe(0);
  let step = 0;
  await run.pass(2000, () => {
    run.arrive(1, { caller: `reader${step++}`, patient: true });
    run.arrive();
  });
  expect(run.refusedOf).toContain(undefined);
  expect(run.refusedOf.join()).not.toContain("reader");
});

test.each([false, true])("one caller's flood keeps nobody else out (patient: %s)", async (patient) => {
  const run = simulate();
  let step = 0;
  await run.pass(5000, () => {
    run.arrive(3, { caller: "rival", patient });
    if (++step % 4 === 0) run.arrive();
  });
  expect(new Set(run.refusedOf)).toEqual(new Set(["rival"]));
});

test.each([
  ["something else", { load: 0.1 }, 96],
  ["this thread, in part", { load: 0.7 }, 19],
  ["the database", { load: 0.1, databaseBusy: true }, 8],
  ["this thread", { load: 1 }, 8],
])("while those inside wait for %s", async (_, conditions, letIn) => {
  const run = simulate({ ...conditions, stalled: true });
  run.arrive(100);
  await run.pass(500);
  expect(run.inside).toHaveLength(letIn);
  await run.pass(13_000);
  expect(run.inside).toHaveLength(100);
});
