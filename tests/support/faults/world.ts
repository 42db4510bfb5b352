import { equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readEnvFile } from "@/server/platform/settings/env-file";
import { isRunning } from "@/server/platform/system/process-identity.js";
import { withMigratedTables } from "../migrated-tables";
import { layOutProject, scratchInstance } from "../scratch";
import { serveInstance, spawnBollard } from "../server-process";
import { runSql } from "../sql";

/** Without the launcher, so that the process that a test signals or measures is the server itself. */
export const BUILT = [process.execPath, "dist/bollard.js"];

const PATIENCE_MS = 60_000;

export async function unlessHung(what, work) {
  let timer;
  const hung = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Hung: ${what}`)), PATIENCE_MS);
  });
  return Promise.race([work, hung]).finally(() => clearTimeout(timer));
}

export async function until(what, isSo) {
  for (const deadline = Date.now() + PATIENCE_MS; !(await isSo()); await sleep(20))
    if (Date.now() > deadline) throw new Error(`Hung: ${what}`);
}

export const isHealthy = (client) => client.fetch("/api/health").then((answer) => answer.text().then(() => answer.ok));

/** An instance whose server, commands and database can be killed. */
export async function openWorld(counts) {
  const instance = await withMigratedTables(await scratchInstance());
  const commands = [];
  let server;
  const world = {
    ...instance,
    counts,
    sql: (statement, values) => runSql(instance.dataDir, statement, values),
    settingsFile: () => readEnvFile(instance.env.ENV_FILE),
    log: () => server.run.stdout,
    async serve() {
      server = await unlessHung("the start", serveInstance(instance, BUILT));
      world.anonymous = server.anonymous;
      world.admin &&= server.anonymous.with(world.admin.headers);
    },
    async signIn() {
      world.admin = await server.signInAsAdmin();
    },
    spawn(args) {
      commands.push(spawnBollard(args, instance.env, BUILT));
      return commands.at(-1);
    },
    async run(...args) {
      const run = world.spawn(args);
      equal(await unlessHung(args.join(" "), run.exited), 0, run.stdout + run.stderr);
      return run.stdout;
    },
    killApp() {
      for (const { child } of commands) child.kill("SIGKILL");
      process.kill(-server.run.child.pid, "SIGKILL");
    },
    killDatabase() {
      const identity = readFileSync(join(instance.dataDir, "mariadb-run/process"), "utf8");
      equal(isRunning(identity), true);
      process.kill(Number.parseInt(identity, 10), "SIGKILL");
    },
    /** A rotation would wait 10 seconds for each killed process to count as gone. */
    forgetTheDead: () =>
      world.sql("delete from processes where name not like ?", [`process ${server.run.child.pid} %`]),
    stop: (signal = "SIGTERM") => server.signal(signal),
    async remove() {
      for (const { child } of commands) child.kill("SIGKILL");
      await server.stop();
      // A database outlives a killed server, and after a failed check there may be none to stop it.
      await world.sql("shutdown").catch(() => {});
    },
  };
  await world.serve();
  await world.signIn();
  await layOutProject(world.admin);
  return world;
}
