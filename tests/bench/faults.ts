import { keyRotation, registerImport } from "../support/faults/commands";
import { killRun } from "../support/faults/kill-run";
import { lacksS3 } from "../support/seaweedfs";

/** On one site. More kills are spread over more sites, each with the next seed. */
const KILLS_A_SEED = 100;

// The lengths share no factor with COMMANDS_EVERY, so each command meets each victim.
const ON_DISK = ["database", "app", "database", "app, database", "database"];
const WITH_SERVICES = ["store", "database", "redis", "app", "store", "redis", "app, database, store, redis"];
const [COMMANDS, COMMANDS_EVERY] = [{ 5: registerImport, 17: keyRotation }, 24];

const labels = {
  cutOff: "Requests cut off",
  uploads: "Acknowledged uploads",
  pieces: "Acknowledged pieces of resumable uploads",
  resumed: "Kills that a half-sent upload outlived",
  resumables: "Resumable uploads finished",
  issued: "Transmittals issued",
  acknowledged: "Transmittals acknowledged",
  answered: "Transmittals answered",
  unreadScans: "Kills that an unfinished scan outlived",
  pages: "Pages read by OCR",
  scans: "Scans found by their words",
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

export function roundsOf(seed, length) {
  const victims = seed % 2 === 0 && !lacksS3 ? WITH_SERVICES : ON_DISK;
  return Array.from({ length }, (_, round) => ({
    victims: victims[(seed + round) % victims.length].split(", "),
    command: COMMANDS[round % COMMANDS_EVERY],
  }));
}

/** It has no target: anything lost or returned ends the run with an error. */
export async function faults() {
  const totals = new Map();
  const add = (name, count = 0) => totals.set(name, (totals.get(name) ?? 0) + count);
  let [left, seed] = [Number(process.env.FAULT_KILLS ?? 200), Number(process.env.FAULT_SEED ?? 1)];
  for (; left > 0; left -= KILLS_A_SEED, seed++) {
    console.error(`  seed ${seed}, ${left} kills to go`);
    const rounds = roundsOf(seed, Math.min(left, KILLS_A_SEED));
    const counts = await killRun({ rounds, seed });
    for (const { victims } of rounds) add(`Kills: ${victims.join(", ")}`, 1);
    for (const [key, name] of Object.entries(labels)) add(name, counts[key]);
  }
  return [...totals].map(([name, value]) => ({ name, value, unit: "" }));
}
