import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "./client";
import { ADMIN, scratchInstance } from "./scratch";

const root = join(import.meta.dirname, "../..");
const { PATH, HOME, TMPDIR, XDG_CACHE_HOME } = process.env;
const BARE_ENV = { PATH, HOME, TMPDIR, XDG_CACHE_HOME };

/** `bollard ARGS` as `npm start` and `npm run bollard` run it, in a process group of its own. */
export function spawnBollard(args, env, command = [process.execPath, "scripts/bollard.js"], cwd = root) {
  return follow(
    spawn(command[0], [...command.slice(1), ...args], { cwd, detached: true, env: { ...BARE_ENV, ...env } }),
  );
}

function follow(child) {
  const run = { child, stdout: "", stderr: "", exited: once(child, "close").then(([code]) => code) };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      run[stream] += text;
    });
  }
  return run;
}

/**
 * For a process that lives for seconds. It skips the launcher, which would read every source file again to find the
 * build current, and V8's optimizing and early collecting, which would not pay back in time. Not for a benchmark.
 */
export const BRIEF = [process.execPath, "--no-opt", "--min-semi-space-size=16", "dist/bollard.js"];

export async function runBollard(args, env, command = BRIEF, cwd = root) {
  const run = spawnBollard(args, env, command, cwd);
  return { code: await run.exited, stdout: run.stdout, stderr: run.stderr };
}

/** Serves an instance, new or earlier, from a process of its own. */
export async function serveInstance(instance, ...how) {
  const run = spawnBollard(["serve"], instance.env, ...how);
  await new Promise((resolve, reject) => {
    run.child.stderr.on("data", () => run.stderr.includes("Bollard is ready") && resolve());
    run.exited.then((code) => reject(new Error(`Bollard exited with ${code}: ${run.stderr}`)));
  });
  return served(instance, run, /https:\S+\/setup#\S+/.exec(run.stderr)?.[0]);
}

export const serveBriefly = (instance) => serveInstance(instance, BRIEF);

function served(instance, run, setUpUrl) {
  const server = {
    ...instance,
    run,
    setUpUrl,
    signInAsAdmin: () => server.anonymous.signIn(ADMIN.username, ADMIN.password),
    /** Keeps the data. */
    async signal(name) {
      await server.dispatcher?.destroy();
      if (run.child.exitCode === null && run.child.signalCode === null) process.kill(-run.child.pid, name);
      return run.exited;
    },
    async stop() {
      await server.signal("SIGTERM");
      rmSync(instance.folder, { recursive: true, force: true });
    },
  };
  server.anonymous = createClient(server);
  return server;
}

export async function startServerProcess(settings) {
  return serveInstance(await scratchInstance(settings));
}

let host;

/** Serves one instance at a time from a process that outlasts it, so that the server and its pages are loaded once. */
export async function serveInHost(instance) {
  if (!host?.child.connected) {
    const env = { ...BARE_ENV, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1", __NEXT_PROCESSED_ENV: "true" };
    const options = { cwd: root, detached: true, silent: true, execArgv: [], env };
    host = follow(fork(join(import.meta.dirname, "site-host.js"), options));
  }
  const run = Object.assign(host, { stdout: "", stderr: "" });
  async function ask(order) {
    run.child.send(order);
    const [answer] = await Promise.race([once(run.child, "message"), run.exited.then(() => [])]);
    if (!answer) throw new Error(`The host has exited: ${run.stderr}`);
    return answer;
  }
  const server = served(instance, run, (await ask({ env: instance.env })).setUpUrl);
  return Object.assign(server, {
    async stop() {
      await server.dispatcher?.destroy();
      if (run.child.connected) await ask({});
      rmSync(instance.folder, { recursive: true, force: true });
    },
  });
}
