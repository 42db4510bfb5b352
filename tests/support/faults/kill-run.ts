import { deepEqual } from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { replaceInEnvFile } from "@/server/platform/settings/env-file";
import { Refusal } from "../client";
import { grants, sessions, transmittals, uploads } from "./activities";
import { keyRotation, registerImport } from "./commands";
import { seeded } from "./seeded";
import { isHealthy, openWorld, unlessHung, until } from "./world";

// The lengths share no factor, so every pair comes up in twenty kills.
const VICTIMS = ["database", "app", "database", "both", "database"];
const COMMANDS = [
  () => undefined,
  (world, round, random) => registerImport(world, round, random),
  () => undefined,
  (world, _, random) => keyRotation(world, random),
];

const COUNTED = [
  ...VICTIMS,
  ...["uploads", "transmittals", "grants", "revocations", "refreshes", "signOuts", "cutOff", "lateRetries"],
  ...["imports", "importsCutOff", "rotations", "rotationsCutOff"],
];

/** After the kill a request may get no answer, or be told to come back. Any other failure is a fault. */
async function repeat(world, activity, random, kill) {
  try {
    for (; !kill.done; kill.steps++) await activity.step(random);
  } catch (error) {
    const expected = error instanceof Refusal ? error.reason === "UNAVAILABLE" : error instanceof TypeError;
    kill.failed ||= !kill.done;
    if (!kill.done || !expected) return error;
    world.counts.cutOff++;
  }
}

async function checkAll(world, activities, everything) {
  for (const activity of activities) await activity.check({ everything });
  deepEqual((await world.admin.mutate("audit.verify")).findings, [], "the log or a row does not verify");
  const alarms = await world.sql(
    "select details from audit_logs where action in ('ROW_FAILED', 'AUDIT_VERIFICATION_FAILED')",
  );
  deepEqual(alarms, [], "a false alarm was raised");
  const named = await world.sql("select stored_name from files union select stored_name from loose_files");
  const known = new Set(named.map((row) => row.stored_name));
  const onDisk = readdirSync(join(world.dataDir, "files"), { recursive: true }).filter((path) => path.includes("/"));
  deepEqual(
    onDisk.filter((path) => !known.has(basename(path, ".partial"))),
    [],
    "the sweep could never find these files",
  );
}

async function killOnce(world, activities, seed, round) {
  const random = seeded(seed, round);
  const victim = VICTIMS[round % VICTIMS.length];
  const command = await COMMANDS[round % COMMANDS.length](world, round, random);
  const run = command && world.spawn(command.args);
  // A first request is slow, and the kill should not always find it.
  await Promise.all(activities.map((activity, index) => activity.step(seeded(seed, round, index, "first"))));
  if (run) await until(command.name, async () => run.child.exitCode !== null || (await command.hasBegun()));

  const kill = { done: false, failed: false, steps: 0 };
  const working = activities.map((activity, index) => repeat(world, activity, seeded(seed, round, index), kill));
  // Counted in steps where it can be, so that a slow machine gets as far as a fast one.
  const steps = command ? 0 : 1 + random.below(30);
  await until("the work", () => kill.failed || kill.steps >= steps);
  await sleep(random.below(command?.windowMs ?? 30));
  if (run?.child.exitCode) throw new Error(`The command failed before the kill: ${run.stdout}${run.stderr}`);
  kill.done = true;
  if (victim !== "database") world.killApp();
  if (victim !== "app") world.killDatabase();
  world.counts[victim]++;
  const [failure] = (await unlessHung("a request", Promise.all(working))).filter(Boolean);
  if (failure) throw failure;

  const exitCode = run && (await unlessHung("the command", run.exited));
  if (victim !== "database") await world.stop("SIGKILL").then(world.serve);
  await until("the recovery", () => isHealthy(world.anonymous));
  // Before the command is run again: the state in which it was left must work too.
  await checkAll(world, activities, false);
  await world.forgetTheDead();
  if (!command) return;
  world.counts[command.name]++;
  if (exitCode !== 0) {
    world.counts[`${command.name}CutOff`]++;
    await world.run(...command.args);
  }
  await command.check();
}

/** Resolves to counts of what happened, and rejects at the first broken promise. */
export async function killRun({ kills, seed, onKill = () => {} }) {
  const world = await openWorld(Object.fromEntries(COUNTED.map((name) => [name, 0])));
  let round = 0;
  try {
    const activities = [
      uploads(world),
      uploads(world),
      transmittals(world),
      await grants(world),
      await sessions(world),
    ];
    const checkpoint = join(world.folder, "checkpoint.json");
    writeFileSync(checkpoint, await world.run("audit", "checkpoint"));
    for (; round < kills; round++) {
      await killOnce(world, activities, seed, round);
      onKill(round + 1);
      // Access tokens last 15 minutes.
      if (round % 25 === 24) await world.signIn().then(() => checkAll(world, activities, true));
    }
    // Whatever an interrupted rotation left under an old key would now fail to open.
    await replaceInEnvFile(world.env.ENV_FILE, { ENCRYPTION_KEY_PREVIOUS: "" });
    await world.stop().then(world.serve);
    await checkAll(world, activities, true);
    await world.run("audit", "verify", "--checkpoint", checkpoint);
    return world.counts;
  } catch (cause) {
    const errors = world.log().match(/^.*"level":(50|"error").*$/gm) ?? [];
    throw new Error(`Seed ${seed}, kill ${round + 1}: ${cause.message}\n${errors.slice(-5).join("\n")}`, { cause });
  } finally {
    await world.remove();
  }
}
