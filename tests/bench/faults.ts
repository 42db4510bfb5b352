import { killRun } from "../support/faults/kill-run";

const labels = {
  app: "Kills of the app",
  database: "Kills of the database",
  both: "Kills of both",
  cutOff: "Requests cut off",
  uploads: "Acknowledged uploads",
  transmittals: "Acknowledged transmittals",
  grants: "Acknowledged grants",
  revocations: "Acknowledged revocations",
  refreshes: "Acknowledged refreshes",
  signOuts: "Acknowledged sign-outs",
  lateRetries: "Sessions ended by a refresh retried too late",
  imports: "Imports",
  importsCutOff: "Imports cut off and run again",
  rotations: "Key rotations",
  rotationsCutOff: "Key rotations cut off and run again",
};

/** It has no target: anything lost or returned ends the run with an error. */
export async function faults() {
  const [kills, seed] = [Number(process.env.FAULT_KILLS ?? 100), Number(process.env.FAULT_SEED ?? 1)];
  const onKill = (done) => done % 10 === 0 && console.error(`  ${done} of ${kills} kills, seed ${seed}`);
  const counts = await killRun({ kills, seed, onKill });
  return Object.entries(labels).map(([key, name]) => ({ name, value: counts[key], unit: "" }));
}
