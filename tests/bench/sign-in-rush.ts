import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { addUser, layOutProject, PASSWORD } from "../support/scratch";
import { startServerProcess } from "../support/server-process";
import { millisecondsOf, percentile } from "./measure";
import { medianOf, ratioOf, sideBySide } from "./side-by-side";

const SIGNING_IN = 16;
const PHASE_MS = 5000;
const PAUSES_MS = { "auth.me": 20, "100 kB download": 250 };

/** Makes each call over and over until `isOver`, and returns the latencies of each. */
async function probe(calls, isOver) {
  const repeat = async ([name, call]) => {
    const latencies = [];
    while (!isOver()) {
      latencies.push(await millisecondsOf(call));
      await sleep(PAUSES_MS[name]);
    }
    return [name, latencies];
  };
  return Object.fromEntries(await Promise.all(Object.entries(calls).map(repeat)));
}

function after(duration) {
  const end = performance.now() + duration;
  return () => performance.now() >= end;
}

/** The rate runs to the last answer, so it also pays for the start and the end, when a core may be idle. */
async function rush(server, usernames, calls) {
  const isOver = after(PHASE_MS);
  let signIns = 0;
  const keepSigningIn = async (username) => {
    for (; !isOver(); signIns++) await server.anonymous.signIn(username, PASSWORD);
  };
  const [latencies, elapsed] = await Promise.all([
    probe(calls, isOver),
    millisecondsOf(() => Promise.all(usernames.map(keepSigningIn))),
  ]);
  return { ...latencies, rate: (signIns * 1000) / elapsed };
}

async function bareHashesPerSecond(threads) {
  for (const thread of threads) thread.postMessage(PHASE_MS / 2);
  const rates = await Promise.all(threads.map((thread) => once(thread, "message")));
  return rates.reduce((sum, [rate]) => sum + rate, 0);
}

/** Over all rounds together, since one round has too few calls for a high percentile. */
function latency(rounds, name, percent) {
  const ofRounds = rounds.map((round) => percentile(round[name], percent));
  const all = rounds.flatMap((round) => round[name]);
  return { value: percentile(all, percent), unit: "ms", spread: [Math.min(...ofRounds), Math.max(...ofRounds)] };
}

function latencyFigures(rounds, phase, under) {
  return Object.keys(PAUSES_MS).flatMap((name) => [
    { name: `${name}, ${phase}: median`, ...latency(rounds, name, 50) },
    { name: `${name}, ${phase}: 95th percentile`, ...latency(rounds, name, 95), under },
  ]);
}

export async function signInRush() {
  const server = await startServerProcess();
  const threads = Array.from(
    { length: availableParallelism() },
    () => new Worker(new URL("bare-bcrypt.js", import.meta.url), { execArgv: [] }),
  );
  try {
    const admin = await server.signInAsAdmin();
    await layOutProject(admin);
    const { id } = await admin.mutate("documents.create", { project: "PORT3", number: "1", title: "Letter" });
    const file = await admin.upload(id, randomBytes(100_000));
    const usernames = Array.from({ length: SIGNING_IN }, (_, index) => `site${index}`);
    await Promise.all(usernames.map((username) => addUser(admin, username)));
    const calls = { "auth.me": () => admin.query("auth.me"), "100 kB download": () => admin.download(file.id) };
    // Or the first rounds would measure the compiler.
    for (let call = 0; call < 3000; call++) await calls["auth.me"]();

    const { quiet, rushed, bare } = await sideBySide(
      {
        quiet: () => probe(calls, after(PHASE_MS)),
        rushed: () => rush(server, usernames, calls),
        bare: () => bareHashesPerSecond(threads),
      },
      { rounds: 5 },
    );
    const rates = rushed.map(({ rate }) => rate);
    const [quietP99, rushedP99] = [quiet, rushed].map((rounds) => latency(rounds, "auth.me", 99));
    return [
      medianOf(`Sign-ins, ${SIGNING_IN} at once`, rates, "/s"),
      medianOf("Bare bcrypt on all cores", bare, "/s"),
      ratioOf("Sign-ins against bare bcrypt", rates, bare, "%", { over: 92 }),
      ...latencyFigures(quiet, "quiet"),
      ...latencyFigures(rushed, "in the rush", 100),
      { name: "auth.me, quiet: 99th percentile", ...quietP99 },
      { name: "auth.me, in the rush: 99th percentile", ...rushedP99 },
      {
        name: "That percentile in the rush, against quiet",
        value: rushedP99.value / quietP99.value,
        unit: "×",
        under: 2,
      },
    ];
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
    await server.stop();
  }
}
