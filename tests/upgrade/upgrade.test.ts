import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fetch } from "undici";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { refusal } from "../support/client";
import { createCookieClient } from "../support/cookie-client";
import { eventually, MIB, sha256 } from "../support/files";
import { PASSWORD, scratchInstance } from "../support/scratch";
import { runBollard, serveInstance } from "../support/server-process";
import { build, buildRelease } from "./build-release";
import { storeCredentials } from "./credentials";
import { PEOPLE, SEARCHES, storeSite } from "./invented-site";
import { observe, TOPICS } from "./observe";
import { RELEASES } from "./releases";

const TODAY = join(import.meta.dirname, "../..");

const numbers = (documents) => documents.map(({ number }) => number).join(" ");
const reasonOf = async (call) => (await refusal(call)).reason;
const bearing = (server, token) => server.anonymous.with({ authorization: `Bearer ${token}` });
const signInCareful = (server, factor) =>
  server.anonymous.mutate("auth.login", { username: "careful", password: PASSWORD, ...factor });

/** The result of a command that must succeed. */
async function bollard(checkout, { env }, ...args) {
  const { code, stdout, stderr } = await runBollard([...args, "--json"], env, undefined, checkout);
  expect(code, `bollard ${args.join(" ")}: ${stdout}${stderr}`).toBe(0);
  return JSON.parse(stdout);
}

describe.each(RELEASES)("a site stored by release $version", (release) => {
  let released, instance, old, site, credentials, before, exported;
  const kept = (name) => join(instance.folder, name);

  beforeAll(async () => {
    released = buildRelease(release);
    build(TODAY);
    instance = await scratchInstance();
    old = await serveInstance(instance, undefined, released);
    site = await storeSite(old);
    credentials = await storeCredentials(old, site.sessions);
    before = await observe({ ...site.sessions, token: bearing(old, credentials.token) }, site);

    const command = (...args) => bollard(released, instance, ...args);
    writeFileSync(kept("checkpoint"), JSON.stringify(await command("audit", "checkpoint")));
    await command("audit", "export", kept("export"));
    exported = await command("audit", "verify-export", kept("export"), "--checkpoint", kept("checkpoint"));
    const { recipient } = await command("backup", "keygen", kept("identity"));
    await command("backup", "create", "--to", kept("backup"), "--recipient", recipient);
    expect(await old.signal("SIGTERM")).toBe(0);
  });
  afterAll(() => old?.stop());

  test("showed each person their own, so that there is something to compare", () => {
    const { register, trash, searches, files, records } = before.answers;
    for (const topic of TOPICS) expect(before.answers[topic].admin, topic).toBeTypeOf("object");
    for (const [username, { reads }] of Object.entries(PEOPLE))
      if (reads) expect(numbers(register[username]), username).toBe(reads);
      else expect(register[username], username).toBeOneOf([[], "403 FORBIDDEN"]);
    for (const [query, found] of Object.entries(SEARCHES)) expect(numbers(searches.admin[query]), query).toBe(found);
    expect(numbers(trash.manager1)).toBe("FILED TRASHED");
    for (const [path, { bytes }] of Object.entries(site.files))
      expect(files.admin[path], path).toBe(path.startsWith("PURGED") ? "404 NOT_FOUND" : sha256(bytes));
    expect(files.clerk2["BID/0/rates.txt"]).toBe("403 FORBIDDEN");
    expect(records.editor1).toBe("403 FORBIDDEN");
    expect(records.manager2.length).toBeGreaterThan(0);
    expect(records.manager2.length).toBeLessThan(records.auditor.length);
  });

  /** The tests that an upgrade and a restore share. `open` starts `opened.server`, and returns its callers by name. */
  function keepsEverything(open) {
    const opened = {};
    let after;
    beforeAll(async () => {
      const callers = await open(opened);
      after = await observe({ ...callers, token: bearing(opened.server, credentials.token) }, site, before);
    });
    afterAll(() => opened.server?.signal("SIGTERM"));

    // An object may have gained fields. A list must have the same items in the same order, and a refusal stay one.
    test.each(TOPICS)("everyone is shown what they were before: %s", (topic) => {
      expect(after.answers[topic]).toMatchObject(before.answers[topic]);
    });

    test("ranges of a file are right, also across its segments", async () => {
      const { id, bytes } = site.files["DWG/B/survey.bin"];
      const reader = bearing(opened.server, credentials.token);
      for (const [first, last] of [
        [0, 0],
        [MIB - 100, 2 * MIB + 100],
        [bytes.length - 10, bytes.length - 1],
      ]) {
        const response = await reader.fetch(`/api/files/${id}`, { headers: { range: `bytes=${first}-${last}` } });
        expect(response.status).toBe(206);
        expect(sha256(Buffer.from(await response.arrayBuffer()))).toBe(sha256(bytes.subarray(first, last + 1)));
      }
    });

    test("the second factor is still asked for, and the app and an unspent recovery code give it", async () => {
      const { server } = opened;
      expect(await reasonOf(signInCareful(server))).toBe("SECOND_FACTOR_REQUIRED");
      expect(await reasonOf(signInCareful(server, { code: credentials.spentCode }))).toBe("INVALID_CODE");
      for (const code of [credentials.nextCode(), credentials.recoveryCode])
        expect(await signInCareful(server, { code })).toHaveProperty("accessToken");
    });

    test("what was closed stays closed, and the API token still cannot write", async () => {
      const { server } = opened;
      const { revokedToken, signedOut, token } = credentials;
      for (const closed of [revokedToken, signedOut.accessToken])
        expect((await refusal(bearing(server, closed).query("auth.me"))).status).toBe(401);
      expect(await reasonOf(server.anonymous.signIn("leaver", PASSWORD))).toBe("INVALID_CREDENTIALS");
      expect(await reasonOf(bearing(server, token).upload(site.documents.DWG, "more"))).toBe("FORBIDDEN");
    });

    test("the audit log, with today's records after the old, verifies against the release's checkpoint", async () => {
      const verdict = await bollard(TODAY, opened.server, "audit", "verify", "--checkpoint", kept("checkpoint"));
      expect(verdict.ok).toBe(true);
      expect(verdict.records).toBeGreaterThan(exported.records);
    });

    return opened;
  }

  describe("under today's code", () => {
    const today = keepsEverything(async (opened) => {
      opened.server = await serveInstance(instance);
      const sessions = Object.entries(site.sessions);
      return Object.fromEntries(sessions.map(([name, { accessToken }]) => [name, bearing(opened.server, accessToken)]));
    });

    test("refresh tokens renew their sessions, but not one that was signed out", async () => {
      const refresh = ({ refreshToken }) => today.server.anonymous.mutate("auth.refresh", { refreshToken });
      for (const [username, session] of Object.entries(site.sessions)) {
        const { accessToken } = await refresh(session);
        expect((await bearing(today.server, accessToken).query("auth.me")).username).toBe(username);
      }
      expect(await reasonOf(refresh(credentials.signedOut))).toBe("SESSION_ENDED");
    });

    test("a browser stays signed in", async () => {
      const browser = createCookieClient(today.server);
      for (const [name, cookie] of credentials.cookies) browser.cookies.set(name, cookie);
      expect(await browser.visit("/documents")).toMatchObject({ path: "/documents", status: 200 });
      await browser.refresh();
      expect((await browser.query("auth.me")).username).toBe("editor1");
    });

    test("the passkey and an open invitation work", async () => {
      const { anonymous } = today.server;
      const passkey = credentials.passkey.get(await anonymous.mutate("auth.passkeys.challenge", { alone: false }));
      expect(await signInCareful(today.server, { passkey })).toHaveProperty("accessToken");
      await anonymous.mutate("auth.link.redeem", { token: credentials.invitation, password: PASSWORD });
      expect(await anonymous.signIn("invited", PASSWORD)).toHaveProperty("accessToken");
    });

    test("the release's own client reads the old documents, and goes on working with them", async () => {
      const library = createRequire(import.meta.url)(join(released, "dist/client/index.js"));
      const { url, dispatcher } = today.server;
      const connect = (as) =>
        library.createClient({ url, ...as, fetch: (target, init) => fetch(target, { ...init, dispatcher }) });
      const reader = connect({ token: credentials.token });
      const manager = connect({ username: "manager1", password: PASSWORD });
      const contents = async (...what) => Buffer.from(await (await reader.download(...what)).arrayBuffer()).toString();
      const { DWG: id, TRASHED, BID } = site.documents;

      const register = [];
      for await (const item of reader.paginate(reader.documents.list, { sort: "number", order: "asc", limit: 2 }))
        register.push(item);
      expect(register).toMatchObject(before.answers.register.token);
      expect(await contents(site.files["DWG/A/plan.txt"].id, { range: { start: 12, end: 17 } })).toBe("twenty");
      expect(await reader.documents.get.query({ id: BID }).catch(library.reasonOf)).toBe("NOT_FOUND");

      const file = await manager.upload(id, { name: "plan.txt", revision: "C", body: "Capstans and dolphins" });
      expect(await contents(file.id)).toBe("Capstans and dolphins");
      const { version, revisions } = await manager.documents.get.query({ id });
      expect(revisions.map(({ label }) => label)).toEqual(["A", "B", "C"]);
      await manager.documents.update.mutate({ id, version, title: "Quay wall, as built" });
      await manager.documents.restore.mutate({ id: TRASHED });
      const another = { project: "PORT3", contract: "C1", title: "Dolphins" };
      expect(await manager.documents.create.mutate({ ...another, number: "DWG" }).catch(library.reasonOf)).toBe(
        "ALREADY_EXISTS",
      );
      await manager.documents.create.mutate({ ...another, number: "NEW" });
      const found = async (query) =>
        numbers((await reader.documents.list.query({ query, sort: "number", order: "asc" })).items);
      await eventually(() => found("capstans")).toBe("DWG");
      await eventually(() => found("dolphins")).toBe("DWG NEW TRASHED");
    });

    const as = (username) => bearing(today.server, site.sessions[username].accessToken);

    test("each document's last change is worked out from its files and records", async () => {
      const all = await as("admin").all("documents.list");
      expect(all.filter(({ updatedAt, createdAt }) => updatedAt < createdAt)).toEqual([]);
      expect(all.filter(({ updatedAt, createdAt }) => updatedAt > createdAt).length).toBeGreaterThan(2);
    });

    test("a document filed in another's name names its creator's organization of the time, and is closed to others", async () => {
      const all = [
        ...(await as("admin").all("documents.list")),
        ...(await as("admin").all("documents.list", { trashed: true })),
      ];
      const filed = all.filter(({ filedBy }) => filedBy).map(({ number, filedBy }) => `${number} ${filedBy}`);
      expect(filed).toEqual(["RFA CONS", "FILED CONS"]);
      await as("consultant").upload(site.documents.RFA, "by its filer", { revision: "Z" });
      expect(await reasonOf(as("consultant").upload(site.documents.DWG, "by another"))).toBe("NOT_ORIGINATOR");
    });

    test("no later edit hides the release's records, or shows those that were hidden", async () => {
      for (const [number, internal] of [
        ["DWG", true],
        ["MEMO", false],
      ]) {
        const id = site.documents[number];
        const { version } = await as("admin").query("documents.get", { id });
        await as("admin").mutate("documents.update", { id, version, internal });
      }
      const old = (await as("owner").all("audit.list")).filter(({ id }) => id <= before.lastRecord);
      expect(old).toMatchObject(before.answers.records.owner);
    });

    test("the release's audit export verifies", async () => {
      const args = ["audit", "verify-export", kept("export"), "--checkpoint", kept("checkpoint")];
      expect(exported.records).toBeGreaterThanOrEqual(before.answers.records.admin.length);
      expect(await bollard(TODAY, { env: {} }, ...args)).toMatchObject({ ...exported, ok: true });
    });
  });

  describe("restored from the release's backup by today's code", () => {
    let restored;
    afterAll(() => restored && rmSync(restored.folder, { recursive: true, force: true }));

    keepsEverything(async (opened) => {
      restored = await scratchInstance();
      await bollard(TODAY, restored, "backup", "restore", kept("backup"), "--identity", kept("identity"));
      opened.server = await serveInstance(restored);
      const callers = { admin: await opened.server.signInAsAdmin() };
      for (const username of Object.keys(PEOPLE))
        callers[username] = await opened.server.anonymous.signIn(username, PASSWORD);
      return callers;
    });
  });
});
