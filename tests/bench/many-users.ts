import { ok } from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { createClient } from "../support/client";
import { sessionOf } from "../support/people";
import { serveInstance } from "../support/server-process";
import { startSite } from "../support/site";
import { CONTRACTS, seedLargeSite } from "./large-site";
import { peakMemory, percentile, residentMemory } from "./measure";
import { growSearchable } from "./searchable-site";
import { RARE_ENGLISH } from "./site-text";

const USERS = 1000;
const DOCUMENTS = 200_000;
const EVERY_MS = 10_000;
const WARM_UP_TURNS = 2;
const TURNS = 9;

const PDF = readFileSync(join(import.meta.dirname, "../fixtures/register/files/letter-0001.pdf"));
const QUERIES = ["concrete", "ก่อสร้าง", "quay wall", "เสาเข็ม ทดสอบ", "RFA-STR-00", "0038", RARE_ENGLISH[900]];

const actions = {
  async list(user) {
    user.listed = (await user.query("documents.list")).items;
    ok(user.listed.length > 0);
  },
  search: (user, turn) => user.query("documents.list", { query: QUERIES[turn % QUERIES.length] }),
  view: (user, turn) => user.query("documents.get", { id: user.listed[turn % user.listed.length].id }),
  download: async (user) => ok((await user.download(user.fileId)).length > PDF.length),
  async upload(user) {
    // A comment after its end makes each a new file, which is stored and read for the index.
    const body = Buffer.concat([PDF, Buffer.from(`%${randomUUID()}\n`)]);
    user.fileId = (await user.upload(user.documentId, body, { name: "letter.pdf" })).id;
  },
};

/** Seeds from this process, which can open sessions without hashing. Each user gets a document of their own firm's. */
async function seed(site) {
  await seedLargeSite(site);
  await growSearchable(site, 0, DOCUMENTS);
  const documents = await site.sql("select id from documents where search_slot >= ? order by search_slot limit ?", [
    4 * CONTRACTS,
    USERS,
  ]);
  const accounts = [];
  for (const [number, { id }] of documents.entries()) {
    const { headers } = await sessionOf(site, `user${number}`);
    accounts.push({ documentId: id, token: headers.authorization.replace("Bearer ", "") });
  }
  return accounts;
}

/** Like a browser, each has a connection of its own, and a cookie. */
function connect({ url, env, dataDir }, { documentId, token }) {
  const own = { url, env, dataDir };
  const client = createClient(own, { cookie: `${ACCESS_COOKIE}=${token}`, origin: url });
  return Object.assign(client, { documentId, leave: () => own.dispatcher.destroy() });
}

/** Actions start by the clock and are timed from when they were due, so a slow server gets no less work. */
async function work(users, pid) {
  const names = Object.keys(actions);
  const result = { times: Object.fromEntries(names.map((name) => [name, []])), errors: [], memory: [] };
  const began = performance.now();
  const live = async (user, number) => {
    for (let turn = 0; turn < WARM_UP_TURNS + TURNS; turn++) {
      const due = began + (turn + number / USERS) * EVERY_MS;
      await sleep(due - performance.now());
      const name = names[(number + Math.floor(number / 10) + turn) % names.length];
      await actions[name](user, number + turn).catch((error) => result.errors.push(`${name}: ${error.message}`));
      if (turn < WARM_UP_TURNS) continue;
      result.times[name].push(performance.now() - due);
      if (number % 50 === 0) result.memory.push(residentMemory(pid));
    }
  };
  await Promise.all(users.map(live));
  return result;
}

async function measure(server, users) {
  const { pid } = server.run.child;
  const arriving = users.values();
  const arrive = async () => {
    for (const user of arriving) for (const name of ["list", "upload"]) await actions[name](user);
  };
  await Promise.all(Array.from({ length: 4 }, arrive));
  // A server in use has its pages loaded too.
  for (const page of ["/login", "/documents", `/documents/${users[0].documentId}`, "/api/auth/csrf"])
    await (await users[0].fetch(page)).text();

  const { times, errors, memory } = await work(users, pid);
  for (const error of new Set(errors)) console.error(error);
  const all = Object.values(times).flat();
  const third = Math.floor(memory.length / 3);
  const [early, late] = [memory.slice(0, third), memory.slice(-third)].map((part) => percentile(part, 50));
  return [
    { name: `${all.length} actions: median`, value: percentile(all, 50), unit: "ms" },
    { name: "  90th percentile", value: percentile(all, 90), unit: "ms", under: 200 },
    { name: "  99th percentile", value: percentile(all, 99), unit: "ms" },
    ...Object.entries(times).map(([name, own]) => ({ name: `${name}, p90`, value: percentile(own, 90), unit: "ms" })),
    { name: "Errors", value: errors.length, unit: "", under: 1 },
    { name: "Server's peak memory", value: peakMemory(pid), unit: "MB", under: 400 },
    { name: "Its median in the first third", value: early, unit: "MB" },
    { name: "Its median in the last third", value: late, unit: "MB" },
    { name: "The last against the first", value: late / early, unit: "×", under: 1.05 },
  ];
}

export async function manyUsers() {
  // An empty value is the product's default.
  const site = await startSite({ RATE_LIMIT_PER_MINUTE: "", ACCEPTED_FILE_TYPES: "" });
  const { folder, env, dataDir, url } = site;
  let server;
  let users = [];
  try {
    const accounts = await seed(site).finally(site.close);
    server = await serveInstance({ folder, env, dataDir, url });
    users = accounts.map((account) => connect(server, account));
    return await measure(server, users);
  } finally {
    await Promise.all(users.map((user) => user.leave()));
    await server?.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
