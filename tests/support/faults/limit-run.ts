import { deepEqual, equal, match, ok } from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { refusal } from "../client";
import { flood } from "../flood";
import { asTiff, denseScan, slipSaying } from "../made-scans";
import { withMigratedTables } from "../migrated-tables";
import { connectTls } from "../raw-request";
import { layOutProject, scratchInstance } from "../scratch";
import { docx, pdf, swellingPage } from "../searchable-files";
import { serveInstance } from "../server-process";
import { HEADER, workbook } from "../tables";
import { unlessHung, until } from "./world";

const MIB = 2 ** 20;
export const HEAP_MIB = 160;

/** No length is announced and it never ends, so a server that read it all before refusing would never answer. */
async function* endless() {
  const block = Buffer.alloc(MIB / 16, "a");
  for (;;) yield block;
}

async function expectRefusal(answer, status, words) {
  const response = await answer;
  match(await response.text(), words);
  equal(response.status, status);
}

const post = (client, path, body) =>
  client.fetch(`/api/${path}`, { method: "POST", body, headers: { "content-type": "application/json" } });

/** None of these bodies ends, so the only answer is the refusal of the one too many. */
async function expectOneTooMany(client, path, count, words) {
  const leave = new AbortController();
  const begin = () => {
    const body = new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from("username")) });
    return client.fetch(`/api/${path}`, { method: "POST", body, signal: leave.signal });
  };
  await expectRefusal(Promise.race(Array.from({ length: count }, begin)), 429, words).finally(() => leave.abort());
}

async function expectTextState({ admin, id }, name, bytes, expected) {
  const file = await admin.upload(id, await bytes, { name });
  const state = async () =>
    (await admin.query("documents.get", { id })).revisions[0].files.find((each) => each.id === file.id).textState;
  await until(name, async () => (await state()) !== "waiting");
  equal(await state(), expected);
}

async function reasonsOfSignIns(client, usernames) {
  const reasons = [];
  for (const username of usernames) reasons.push((await refusal(client.signIn(username, "Wrong-1"))).reason);
  return reasons;
}
const FIVE_THEN_REFUSED = [...Array(5).fill("INVALID_CREDENTIALS"), "RATE_LIMITED"];

/** Announces an upload, and sends a byte of it now and then, or none. `closed` resolves when the server hangs up. */
async function slowUpload({ server, admin, id }, length, everyMs) {
  const socket = await connectTls(server);
  const head = [`host: ${new URL(server.url).host}`, `authorization: ${admin.headers.authorization}`];
  socket.write(
    `POST /api/documents/${id}/files?name=a HTTP/1.1\r\n${head.join("\r\n")}\r\ncontent-length: ${length}\r\n\r\na`,
  );
  const drip = everyMs && setInterval(() => socket.write("a"), everyMs);
  socket.on("error", () => {}).resume();
  return { closed: new Promise((resolve) => socket.on("close", resolve)).finally(() => clearInterval(drip)) };
}

/** Limits that are not named in `settings` have their defaults. `withinMs` is the benchmark's target. */
export const refusals = {
  settings: {
    MAX_FILE_BYTES: String(16 * MIB),
    MAX_SEARCH_MS: "1",
    MAX_UPLOADS_AT_ONCE: "8",
    MAX_EXPORTS_AT_ONCE: "1",
    MAX_IMPORTS_AT_ONCE: "2",
    MAX_DOWNLOADS_AT_ONCE: "1",
    MAX_VERIFICATIONS_AT_ONCE: "1",
    STORAGE_QUOTA_BYTES: String(70 * MIB),
    RATE_LIMIT_PER_MINUTE: "100",
    SIGN_IN_FAILURES_PER_ADDRESS: "5",
    SHUTDOWN_SECONDS: "0",
  },
  cases: {
    MAX_FILE_BYTES: ({ admin, id }) =>
      expectRefusal(post(admin, `documents/${id}/files?name=a`, endless()), 413, /MAX_FILE_BYTES/),
    MAX_JSON_BYTES: ({ server }) =>
      expectRefusal(post(server.anonymous, "trpc/auth.login", endless()), 413, /MAX_JSON_BYTES/),
    MAX_BATCH_CALLS: ({ admin }) =>
      expectRefusal(admin.fetch(`/api/trpc/${Array(1000).fill("auth.me")}?batch=1`), 400, /MAX_BATCH_CALLS/),
    MAX_PAGE_ROWS: ({ admin }) =>
      expectRefusal(admin.fetch('/api/trpc/audit.list?input={"limit":1000000000}'), 400, /MAX_PAGE_ROWS/),
    MAX_SEARCH_MS: ({ admin }) =>
      expectRefusal(admin.fetch('/api/trpc/documents.list?input={"query":"quay"}'), 422, /MAX_SEARCH_MS/),
    MAX_IMPORT_BYTES: ({ admin }) => expectRefusal(post(admin, "imports/users", endless()), 413, /MAX_IMPORT_BYTES/),
    MAX_IMPORT_ROWS: ({ admin }) =>
      expectRefusal(
        post(admin, "imports/users", `username,name,organization\n${"someone,Someone,OWNER\n".repeat(1_000_000)}`),
        422,
        /MAX_IMPORT_ROWS/,
      ),
    MAX_IMPORTS_AT_ONCE: ({ admin }) => expectOneTooMany(admin, "imports/users", 3, /MAX_IMPORTS_AT_ONCE/),
    async MAX_EXPORTS_AT_ONCE({ admin, id }) {
      // More than the connection's buffers take, so that the first export waits for its reader.
      for (const name of ["a", "b", "c"]) await admin.upload(id, randomBytes(15 * MIB), { name });
      const unread = await admin.fetch(`/api/exports/files?documents=${id}`);
      await expectRefusal(admin.fetch("/api/exports/register?format=csv"), 429, /MAX_EXPORTS_AT_ONCE/);
      await unread.body.cancel();
    },
    async MAX_UPLOADS_AT_ONCE({ admin, id }) {
      await expectOneTooMany(admin, `documents/${id}/files?name=a`, 9, /MAX_UPLOADS_AT_ONCE/);
      // The eight that were let in count until the server has seen them leave.
      await until("room for an upload", async () => {
        const answer = await admin.fetch(`/api/documents/${id}/files?name=`, { method: "POST" });
        return (await answer.json()).error.data.reason === "INVALID_INPUT";
      });
    },
    async MAX_DOWNLOADS_AT_ONCE({ admin, id }) {
      const path = `/api/files/${(await admin.upload(id, randomBytes(16 * MIB), { name: "d" })).id}`;
      const unread = await admin.fetch(path);
      await expectRefusal(admin.fetch(path), 429, /MAX_DOWNLOADS_AT_ONCE/);
      await unread.body.cancel();
    },
    MAX_VERIFICATIONS_AT_ONCE: ({ admin }) =>
      expectRefusal(
        post(admin, `trpc/${Array(10).fill("audit.verify")}?batch=1`, "{}"),
        207,
        /MAX_VERIFICATIONS_AT_ONCE/,
      ),
    // The cases above have stored 61 MiB.
    STORAGE_QUOTA_BYTES: ({ admin, id }) =>
      expectRefusal(post(admin, `documents/${id}/files?name=a`, endless()), 507, /STORAGE_QUOTA_BYTES/),
    async RATE_LIMIT_PER_MINUTE({ admin }) {
      const batch = () => admin.from("203.0.113.1").fetch(`/api/trpc/${Array(50).fill("auth.me")}?batch=1`);
      // Twice the limit, since a minute may end meanwhile.
      for (let sent = 0; sent < 200; sent += 50) await (await batch()).text();
      match(await (await batch()).text(), /RATE_LIMITED/);
    },
    SIGN_IN_FAILURES_PER_ADDRESS: async ({ server }) =>
      deepEqual(
        await reasonsOfSignIns(server.anonymous.from("203.0.113.2"), ["aaa", "bbb", "ccc", "ddd", "eee", "fff"]),
        FIVE_THEN_REFUSED,
      ),
    async SHUTDOWN_SECONDS(site) {
      const { closed } = await slowUpload(site, MIB, 100);
      await site.admin.query("auth.me");
      equal(await site.server.signal("SIGTERM"), 0);
      await closed;
    },
  },
};

/** These wait for a chore or a clock. The tests of search cover those of reading with less waiting. */
export const slowRefusals = [
  {
    settings: { MAX_QUEUE_MS: "1" },
    cases: {
      async MAX_QUEUE_MS({ server, admin }) {
        const { refusal, end } = await flood(server, admin);
        await end();
        equal(refusal.data.reason, "SERVER_BUSY");
      },
    },
  },
  {
    settings: { MAX_EXTRACT_MEMORY_BYTES: String(256 * MIB), MAX_EXTRACT_BYTES: String(8 * MIB) },
    cases: {
      MAX_EXTRACT_MEMORY_BYTES: (site) => expectTextState(site, "a.pdf", pdf([swellingPage(128)]), "too-large"),
      MAX_EXTRACT_BYTES: (site) => expectTextState(site, "a.docx", docx(Array(1_000_000).fill("")), "too-large"),
      MAX_EXTRACT_TERMS: (site) =>
        expectTextState(site, "a.txt", Array.from({ length: 500_000 }, (_, n) => `w${n}w`).join(" "), "partly-indexed"),
    },
  },
  {
    settings: { MAX_EXTRACT_CHARACTERS: "1000", OCR: "true", MAX_OCR_PAGES: "1" },
    cases: {
      MAX_EXTRACT_CHARACTERS: (site) => expectTextState(site, "a.txt", "word ".repeat(1000), "partly-indexed"),
      MAX_OCR_PAGES: async (site) =>
        expectTextState(
          site,
          "a.tif",
          asTiff(await slipSaying("Quay wall"), await slipSaying("Fender")),
          "partly-indexed",
        ),
    },
  },
  {
    settings: { OCR: "true", MAX_OCR_SECONDS: "1" },
    cases: { MAX_OCR_SECONDS: async (site) => expectTextState(site, "a.tif", asTiff(await denseScan()), "unreadable") },
  },
  {
    settings: { MAX_EXTRACT_SECONDS: "1", MAX_IMPORT_ROWS: "1000" },
    cases: {
      MAX_EXTRACT_SECONDS: (site) => expectTextState(site, "a.pdf", pdf(Array(40).fill(swellingPage(8))), "too-large"),
      "A sheet that unpacks to 200 MB": async ({ admin }) =>
        expectRefusal(
          post(admin, "imports/users", await workbook({ A: HEADER + " ".repeat(200_000_000) })),
          422,
          /MAX_IMPORT_ROWS/,
        ),
      "Five sign-ins a minute": async ({ server }) =>
        deepEqual(await reasonsOfSignIns(server.anonymous, Array(6).fill("aaa")), FIVE_THEN_REFUSED),
      async "A refused body that ends keeps its connection"({ server, id }) {
        const socket = await connectTls(server);
        socket.write(`POST /api/documents/${id}/files HTTP/1.1\r\nhost: localhost\r\ncontent-length: 2\r\n\r\na`);
        match(String(await once(socket, "data")), /^HTTP\/1.1 401/);
        socket.resume().write("b");
        await sleep(6000);
        equal(socket.destroyed, false);
      },
      "Reading on after a refusal": async (site) => (await slowUpload(site, 2 ** 32, 100)).closed,
    },
  },
];

/** Goes past each limit on a server whose heap is capped. `around` runs a case, and may measure it. */
export async function limitRun({ settings, cases }, around = (_name, run) => run()) {
  const command = [process.execPath, `--max-old-space-size=${HEAP_MIB}`, "dist/bollard.js"];
  const server = await serveInstance(await withMigratedTables(await scratchInstance(settings)), command);
  try {
    const admin = await server.signInAsAdmin();
    await layOutProject(admin);
    const { id } = await admin.mutate("documents.create", { project: "PORT3", number: "1", title: "Quay" });
    for (const [name, exceed] of Object.entries(cases)) {
      ok(await admin.query("auth.me"));
      await around(name, () => unlessHung(name, exceed({ server, admin, id })), server.run.child.pid).catch((cause) => {
        throw new Error(`${name}: ${cause.message}\n${server.run.stderr.slice(0, 2000)}`, { cause });
      });
    }
  } finally {
    await server.stop();
  }
}
