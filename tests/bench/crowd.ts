import { ok } from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "undici";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { RARE_ENGLISH } from "./site-text";

const PDF = readFileSync(join(import.meta.dirname, "../fixtures/register/files/letter-0001.pdf"));
const QUERIES = ["concrete", "ก่อสร้าง", "quay wall", "เสาเข็ม ทดสอบ", "RFA-STR-00", "0038", RARE_ENGLISH[900]];

export const actions = {
  async list(user) {
    user.listed = (await user.query("documents.list", {})).items.map(({ id }) => id);
    ok(user.listed.length > 0);
  },
  search: (user, turn) => user.query("documents.list", { query: QUERIES[turn % QUERIES.length] }),
  view: (user, turn) => user.query("documents.get", { id: user.listed[turn % user.listed.length] }),
  download: async (user) => ok((await user.send(`/api/files/${user.fileId}`)).length > PDF.length),
  async upload(user) {
    // A comment after its end makes each a new file, which is stored and read for the index.
    const body = Buffer.concat([PDF, Buffer.from(`%${randomUUID()}\n`)]);
    user.fileId = JSON.parse(await user.send(`/api/documents/${user.documentId}/files?name=letter.pdf`, body)).id;
  },
};

/** Like a browser, each has a connection of its own, and a cookie. Not `fetch`, which would take a core from the server. */
export function connect({ url, env, dataDir }, { documentId, token }) {
  const connection = new Client(url, { connect: { ca: readFileSync(join(dataDir, "tls/cert.pem")) } });
  const headers = { cookie: `${ACCESS_COOKIE}=${token}`, origin: env.PUBLIC_URL };
  async function send(path, body) {
    const answer = await connection.request({ path, headers, method: body ? "POST" : "GET", body });
    const bytes = Buffer.from(await answer.body.arrayBuffer());
    if (answer.statusCode < 300) return bytes;
    const isBusy = answer.statusCode === 503 && answer.headers["retry-after"] !== undefined;
    throw Object.assign(new Error(`${answer.statusCode} ${bytes.subarray(0, 100)}`), { isBusy });
  }
  const query = async (name, input) =>
    JSON.parse(await send(`/api/trpc/${name}?input=${encodeURIComponent(JSON.stringify(input))}`)).result.data;
  return { documentId, send, query, leave: () => connection.destroy() };
}

/** Does `work` for each item, a few at a time. */
export async function inTurns(items, work) {
  const left = items.entries();
  const take = async () => {
    for (const [turn, item] of left) await work(item, turn);
  };
  await Promise.all(Array.from({ length: 4 }, take));
}

/** Users who are dealt round the servers, and have each seen a list and sent a file. */
export async function gather(servers, accounts) {
  const users = accounts.map((account, number) => connect(servers[number % servers.length], account));
  await inTurns(users, (user) => actions.list(user).then(() => actions.upload(user)));
  // A server in use has its pages loaded too.
  for (const user of users.slice(0, servers.length))
    for (const page of ["/documents", `/documents/${user.documentId}`, "/api/auth/csrf"]) await user.send(page);
  return Object.assign(users, { turn: 0, leave: () => Promise.all(users.map((user) => user.leave())) });
}

/** The five actions in equal shares. Each starts by the clock and is timed from when it was due, so a slow server gets no less work. */
export async function work(users, { perSecond, seconds, everySecond }) {
  const names = Object.keys(actions);
  const done = [];
  const began = performance.now();
  const sampling = everySecond && setInterval(everySecond, 1000);
  for (let number = 0; number < perSecond * seconds; number++) {
    const due = began + (1000 * number) / perSecond;
    if (due > performance.now()) await sleep(due - performance.now());
    const turn = users.turn++;
    const name = names[(turn + Math.floor(turn / users.length)) % names.length];
    const outcome = (error) => ({ name, error, ms: performance.now() - due });
    done.push(actions[name](users[turn % users.length], turn).then(() => outcome(), outcome));
  }
  const all = await Promise.all(done).finally(() => clearInterval(sampling));
  const errors = all.filter(({ error }) => error && !error.isBusy);
  for (const text of new Set(errors.map(({ name, error }) => `${name}: ${error.message}`))) console.error(text);
  return { served: all.filter(({ error }) => !error), refused: all.filter(({ error }) => error?.isBusy), errors };
}
