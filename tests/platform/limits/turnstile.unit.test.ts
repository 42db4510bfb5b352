import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createTurnstile } from "@/server/platform/limits/turnstile";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A server that does one request every 10 ms, unless `stalled`. */
function simulate({ load = 1, databaseBusy = false, stalled = false } = {}) {
  const turnstile = createTurnstile({
    mostWaitMs: 100,
    isDatabaseBusy: () => databaseBusy,
    now: () => Date.now(),
    threadLoad: () => load,
  });
  const run = { inside: [], times: [], refused: 0 };
  run.arrive = (count = 1, patient = false) => {
    for (const since of Array(count).fill(Date.now())) {
      const turn = turnstile.enter(patient);
      if (turn) turn.then((leave) => run.inside.push({ since, leave }));
      else run.refused++;
    }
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
  expect(run.refused).toBeGreaterThan(1900);
  expect(run.times).toHaveLength(2000);
  expect(Math.max(...run.times.slice(300))).toBeLessThan(500);
});

test("a burst is served whole, up to a bound", async () => {
  const run = simulate();
  await run.pass(500, () => run.arrive(6));
  await run.pass(3000);
  expect([run.times.length, run.refused]).toEqual([300, 0]);
  run.arrive(1100, true);
  expect(run.refused).toBe(84);
});

test("32 callers who each wait for their answer are never refused, nor is a patient one among more", async () => {
  const run = simulate();
  run.arrive(31);
  await run.pass(5000, () => run.arrive());
  expect(run.refused).toBe(0);
  await run.pass(2000, () => run.arrive(2, true));
  expect(run.refused).toBe(0);
  run.arrive();
  expect(run.refused).toBe(1);
});

test.each([
  ["something else", { load: 0.1 }, 100],
  ["the database", { load: 0.1, databaseBusy: true }, 16],
  ["this thread", { load: 1 }, 16],
])("while those inside wait for %s", async (_, conditions, letIn) => {
  const run = simulate({ ...conditions, stalled: true });
  run.arrive(100);
  await run.pass(500);
  expect(run.inside).toHaveLength(letIn);
  await run.pass(7000);
  expect(run.inside).toHaveLength(100);
});
