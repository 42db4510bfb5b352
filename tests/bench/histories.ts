import { runHistory } from "../support/histories/run-history";
import { startSite } from "../support/site";

const sum = (counts) => Object.values(counts).reduce((total, count) => total + count, 0);

/** It has no target but its length: a broken invariant ends the run with an error. */
export async function histories() {
  const wanted = Number(process.env.HISTORY_CHECKS ?? 1_000_000);
  const site = await startSite();
  const tally = await runHistory(site, process.env.HISTORY_SEED ?? 2, ({ checks }) => sum(checks) >= wanted).finally(
    site.stop,
  );
  return [
    { name: "Steps that succeeded", value: sum(tally.done), unit: "" },
    { name: "Steps that were refused", value: sum(tally.refusals), unit: "" },
    ...Object.entries(tally.checks).map(([name, value]) => ({ name: `Checks of ${name}`, value, unit: "" })),
    { name: "All checks", value: sum(tally.checks), unit: "", over: wanted },
  ];
}
