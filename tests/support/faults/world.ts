import { equal } from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { getPriority } from "node:os";
import { basename, join } from "node:path";
import { readEnvFile } from "@/server/platform/settings/env-file";
import { isRunning } from "@/server/platform/system/process-identity.js";
import { createClient } from "../client";
import { withMigratedTables } from "../migrated-tables";
import { unlessHung, until } from "../patience";
import { ADMIN, layOutProject, scratchInstance } from "../scratch";
import { startS3 } from "../seaweedfs";
import { BRIEF, serveBriefly, spawnBollard } from "../server-process";
import { startRedis } from "../services";
import { runSql } from "../sql";

export { unlessHung, until };

/** Without the launcher, so that the process that a test signals or measures is the server itself. */
export const BUILT = [process.execPath, "dist/bollard.js"];

export const isHealthy = (client) => client.fetch("/api/health").then((answer) => answer.text().then(() => answer.ok));

/** A 503 with Retry-After acknowledges nothing. Unless a kill explains it, the server is busy or still recovering. */
function patient(client, isDown) {
  const { fetch, with: withHeaders } = client;
  return Object.assign(client, {
    with: (headers) => patient(withHeaders(headers), isDown),
    async fetch(path, init) {
      let answer;
      const isAnswered = async () => {
        answer = await fetch(path, init);
        if (answer.status !== 503 || !answer.headers.has("retry-after") || isDown()) return true;
        await answer.text();
      };
      await until(`503 for ${path}`, isAnswered, 100);
      return answer;
    },
  });
}

/** Access tokens last 15 minutes. */
const RENEW_AFTER_MS = 5 * 60_000;

/** An instance whose server, commands and database can be killed, and its S3 store and Redis if it is to have them. */
export async function createWorld(counts, { withStore, withRedis }) {
  // At the default, OCR would wait for everything else on the machine to end.
  const OCR_NICENESS = String(Math.max(0, getPriority()));
  const instance = await withMigratedTables(await scratchInstance({ OCR: "true", OCR_NICENESS }));
  const [store, redis] = await Promise.all([
    withStore ? startS3(join(instance.folder, "s3")) : undefined,
    withRedis ? startRedis() : undefined,
  ]);
  Object.assign(instance.env, store?.settings, redis && { REDIS_URL: `redis://127.0.0.1:${redis.port}` });
  const [commands, signedIn] = [[], []];
  let server, site;

  const victims = {
    app: {
      kill() {
        for (const { child } of commands) child.kill("SIGKILL");
        return server.signal("SIGKILL");
      },
      start: () => world.serve(),
    },
    database: {
      kill() {
        const identity = readFileSync(join(instance.dataDir, "mariadb-run/process"), "utf8");
        equal(isRunning(identity), true);
        process.kill(Number.parseInt(identity, 10), "SIGKILL");
      },
      // Bollard starts it.
      start: () => until("the database", () => world.sql("do 1").catch(() => false), 50),
    },
    store,
    redis,
  };

  const world = {
    ...instance,
    counts,
    /** The victims, from their kill until they are started again. */
    down: [],
    sql: (statement, values) => runSql(instance.dataDir, statement, values),
    settingsFile: () => readEnvFile(instance.env.ENV_FILE),
    log: () => server?.run.stdout ?? "",
    async storedNames() {
      const paths = store ? await store.keys() : readdirSync(join(instance.dataDir, "files"), { recursive: true });
      return paths.filter((path) => path.includes("/")).map((path) => basename(path, ".partial"));
    },
    async serve() {
      server = await unlessHung("the start", serveBriefly(instance));
    },
    async signIn(username, password) {
      const client = await world.anonymous.signIn(username, password);
      signedIn.push({ client, password, at: Date.now() });
      return client;
    },
    async renewSignIns() {
      for (const each of signedIn.filter(({ at }) => Date.now() - at > RENEW_AFTER_MS)) {
        Object.assign(each.client.headers, (await world.anonymous.signIn(each.client.username, each.password)).headers);
        each.at = Date.now();
      }
    },
    spawn(args) {
      commands.push(spawnBollard(args, instance.env, BRIEF));
      return commands.at(-1);
    },
    async run(...args) {
      const run = world.spawn(args);
      equal(await unlessHung(args.join(" "), run.exited), 0, run.stdout + run.stderr);
      return run.stdout;
    },
    async kill(names) {
      world.down = [...names];
      await Promise.all(names.map((name) => victims[name].kill()));
    },
    async recover() {
      await Promise.all(world.down.splice(0).map((name) => victims[name].start()));
    },
    /**
     * Stands for the time between real crashes. What the dead held lapses by itself, in 4 seconds to 30 minutes. And kills
     * this close together would use up the three attempts at a file or a page, which are meant for one that causes them.
     */
    async skipWaits() {
      await world.sql("delete from processes where name not like ?", [`process ${server.run.child.pid} %`]);
      await world.sql("update uploads set held_at = held_at - interval 1 minute where holder is not null");
      await world.sql("update text_attempts set retry_at = now(3), attempts = 1");
      await world.sql("update ocr_jobs set due_at = now(3), attempts = 1 where attempts > 0");
    },
    stop: () => server.signal("SIGTERM"),
    async remove() {
      for (const { child } of commands) child.kill("SIGKILL");
      await site?.dispatcher.destroy();
      await server?.signal("SIGTERM");
      // A database outlives a killed server, and after a failed check there may be none to stop it.
      await world.sql("shutdown").catch(() => {});
      await Promise.all([store?.stop(), redis?.kill()]);
      await server?.stop();
    },
    async open() {
      await world.serve();
      site = { ...instance };
      world.anonymous = patient(createClient(site), () => world.down.some((name) => name !== "redis"));
      world.admin = await world.signIn(ADMIN.username, ADMIN.password);
      await layOutProject(world.admin);
    },
  };
  return world;
}
