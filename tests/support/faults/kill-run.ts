import { deepEqual, ok } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { replaceInEnvFile } from "@/server/platform/settings/env-file";
import { Refusal } from "../client";
import { unlessHung, until } from "../patience";
import { grants } from "./activities/grants";
import { resumableUploads } from "./activities/resumable-uploads";
import { scans } from "./activities/scans";
import { sessions } from "./activities/sessions";
import { transmittals } from "./activities/transmittals";
import { uploads } from "./activities/uploads";
import { seeded } from "./seeded";
import { createWorld } from "./world";

// Each activity repeats `prepare` and `step` until the kill, and remembers what was acknowledged. `check` compares that with the
// site afterwards: what is new, or `everything`. A request that got no answer may have happened or not, but not in part.
const ACTIVITIES = [uploads, resumableUploads, transmittals, scans, grants, sessions];

/** Verifying reads the whole log, and what it would find does not go away. */
const VERIFY_EVERY = 10;

/** Without Redis everything goes on. Without anything else, a request may get no answer or be told to come back. */
function isExpected(error, down) {
  if (down.every((name) => name === "redis")) return false;
  return error instanceof Refusal ? error.status === 503 : error instanceof TypeError && error.cause !== undefined;
}

/** Its last step begins after the kill. */
function repeat(world, activity, random) {
  let onStep;
  const stepped = new Promise((resolve) => {
    onStep = resolve;
  });
  async function loop() {
    let isLast = false;
    try {
      for (; !isLast; onStep()) {
        isLast = world.down.length > 0;
        await activity.prepare?.(random);
        await activity.step(random);
      }
    } catch (error) {
      if (!isExpected(error, world.down)) throw error;
      if (!isLast) world.counts.cutOff++;
    }
  }
  return { stepped, ended: loop() };
}

async function checkActivities(world, activities, everything) {
  await Promise.all(activities.map((activity) => activity.check({ everything })));
  const alarms = await world.sql(
    "select details from audit_logs where action in ('ROW_FAILED', 'AUDIT_VERIFICATION_FAILED')",
  );
  deepEqual(alarms, [], "a false alarm was raised");
}

async function verify(world) {
  deepEqual((await world.admin.mutate("audit.verify")).findings, [], "the log or a row does not verify");
  const named = await world.sql("select stored_name from files union select stored_name from loose_files");
  const known = new Set(named.map((row) => row.stored_name));
  const unknown = (await world.storedNames()).filter((name) => !known.has(name));
  deepEqual(unknown, [], "the sweep could never find these files");
}

async function killOnce(world, activities, { victims, command: makeCommand }, ...seed) {
  const random = seeded(...seed);
  // Beforehand, so that the kill finds the steps under way and not what leads up to them.
  await Promise.all(activities.map((activity, index) => activity.prepare?.(seeded(...seed, index, "first"))));
  const command = await makeCommand?.(world, random);
  const run = command && world.spawn(command.args);
  if (run) await until(command.name, async () => run.child.exitCode !== null || (await command.hasBegun()), 50);

  const loops = activities.map((activity, index) => repeat(world, activity, seeded(...seed, index)));
  const working = Promise.all(loops.map(({ ended }) => ended));
  // It follows an acknowledgement, so that a slow machine gets as far as a fast one. The others are then anywhere in their work.
  const due = command
    ? sleep(random.below(command.windowMs))
    : random.pick(loops).stepped.then(() => sleep(random.below(30)));
  await unlessHung("the work", Promise.race([due, working]));
  ok(!run?.child.exitCode, `The command failed before the kill: ${run?.stdout}${run?.stderr}`);
  await world.kill(victims);
  await unlessHung("a request", working);

  // First, since a command that has started the database again may stop it as it leaves.
  const exitCode = run && (await unlessHung("the command", run.exited));
  await world.recover();
  await world.skipWaits();
  // Before the command is run again: the state in which it was left must work too.
  await checkActivities(world, activities, false);
  if (!command) return;
  world.counts[command.name]++;
  if (exitCode !== 0) {
    world.counts[`${command.name}CutOff`]++;
    await world.run(...command.args);
  }
  await command.check();
}

/**
 * Each of `rounds` names its `victims`, and perhaps a `command` that is under way. The site has an S3 store or Redis if one
 * is among the victims. Resolves to counts of what happened, and rejects at the first broken promise.
 */
export async function killRun({ rounds, seed, afterKill = () => {} }) {
  const counts = new Proxy({}, { get: (known, name) => known[name] ?? 0 });
  const has = (name) => rounds.some(({ victims }) => victims.includes(name));
  const world = await createWorld(counts, { withStore: has("store"), withRedis: has("redis") });
  let stage = "the start";
  try {
    await world.open();
    const activities = [];
    for (const begin of ACTIVITIES) activities.push(await begin(world));
    const checkpoint = join(world.folder, "checkpoint.json");
    writeFileSync(checkpoint, await world.run("audit", "checkpoint"));
    for (const [index, round] of rounds.entries()) {
      stage = `kill ${index + 1} (${round.victims})`;
      await world.renewSignIns();
      await killOnce(world, activities, round, seed, index);
      if ((index + 1) % VERIFY_EVERY === 0) await verify(world);
      await afterKill(world);
    }
    stage = "the end";
    // Whatever an interrupted rotation left under an old key would now fail to open.
    await replaceInEnvFile(world.env.ENV_FILE, { ENCRYPTION_KEY_PREVIOUS: "" });
    await world.stop().then(world.serve).then(world.skipWaits);
    await checkActivities(world, activities, true);
    await verify(world);
    await world.run("audit", "verify", "--checkpoint", checkpoint);
    return { ...counts };
  } catch (cause) {
    const errors = world.log().match(/^.*"level":(50|"error").*$/gm) ?? [];
    throw new Error(`Seed ${seed}, ${stage}: ${cause.message}\n${errors.slice(-5).join("\n")}`, { cause });
  } finally {
    await world.remove();
  }
}
