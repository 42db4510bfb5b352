import { expect, test } from "vitest";
import { invariants } from "@/tests/support/histories/invariants";
import { moves } from "@/tests/support/histories/moves";
import { runHistory } from "@/tests/support/histories/run-history";
import { startSite } from "@/tests/support/site";

test("whatever several parties try, none changes another's document, hides a record, sees a draft or alters what was sent", async () => {
  const site = await startSite();
  const seed = process.env.HISTORY_SEED ?? 1;
  const isEnough = ({ steps, done }) =>
    steps === 1500 || (steps >= 350 && Object.keys(moves).every((name) => done[name]));
  const { checks, done, refusals } = await runHistory(site, seed, isEnough).finally(site.stop);
  expect(Object.keys(invariants).filter((name) => !(checks[name] > 10))).toEqual([]);
  expect(Object.keys(moves).filter((name) => !done[name])).toEqual([]);
  expect(refusals.NOT_ORIGINATOR).toBeGreaterThan(10);
}, 300_000);
