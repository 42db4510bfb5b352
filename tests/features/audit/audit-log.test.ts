import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createConnection } from "mysql2/promise";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addDocument, filesOf, storedPaths } from "@/tests/support/files";
import { addUser, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
let admin;
beforeAll(async () => {
  site = await startSite();
  await layOutProject(await site.signInAsAdmin());
});
beforeEach(async () => {
  admin = await site.signInAsAdmin();
});
afterEach(() => mendLog());
afterAll(() => site.stop());

const breakLog = () =>
  site.sql("create trigger broken before insert on audit_logs for each row signal sqlstate '45000'");
const mendLog = () => site.sql("drop trigger if exists broken");
const records = (filter) => admin.all("audit.list", filter);

test("a record says who did what to which thing, when and from where", async () => {
  const clerk = admin.from("203.0.113.7").with({ "user-agent": "Site tablet" });
  const began = site.now().toISOString();
  const id = await addDocument(clerk, { number: "RFA-1" });
  const file = await clerk.upload(id, "piles", { revision: "A" });
  await clerk.query("documents.get", { id });
  const { headers } = await clerk.fetch(`/api/files/${file.id}`);
  const who = { username: "admin", ipAddress: "203.0.113.7", userAgent: "Site tablet" };
  expect(await records({ from: began, entityId: file.id })).toMatchObject([
    { ...who, action: "FILE_DOWNLOADED", entityType: "file", requestId: headers.get("x-request-id") },
    { ...who, action: "FILE_UPLOADED", details: { number: "RFA-1", revision: "A", size: 5, sha256: file.sha256 } },
  ]);
  expect(await records({ entityId: id })).toMatchObject([
    { ...who, action: "DOCUMENT_VIEWED" },
    { ...who, action: "DOCUMENT_CREATED", details: { new: { number: "RFA-1", project: "PORT3" } } },
  ]);
});

test("filters combine, and a username matches however it is typed", async () => {
  await addUser(admin, "site01");
  await (await site.anonymous.signIn("site01", PASSWORD)).mutate("auth.logout");
  const actions = async (filter) => (await records(filter)).map(({ action }) => action);
  expect(await actions({ username: " Site01" })).toEqual(["LOGOUT", "LOGIN_SUCCESS"]);
  expect(await actions({ username: "site01", action: "LOGOUT" })).toEqual(["LOGOUT"]);
  expect(await actions({ username: "site01", action: "FILE_UPLOADED" })).toEqual([]);
});

test("a day is the site's day: 06:30 and 23:59 in Bangkok are in it, and the minutes around it are not", async () => {
  const id = await addDocument(admin);
  const dayAfter = (days) => new Date(site.now().getTime() + days * 86_400_000).toISOString().slice(0, 10);
  const [eve, day, morrow] = [2, 3, 4].map(dayAfter);
  for (const time of [`${eve}T23:59`, `${day}T06:30`, `${day}T23:59`, `${morrow}T00:00`]) {
    site.advance((Date.parse(`${time}+07:00`) - site.now().getTime()) / 1000);
    admin = await site.signInAsAdmin();
    await admin.query("documents.get", { id });
  }
  const found = await records({ entityId: id, from: day, to: day });
  expect(found.map(({ time }) => time.slice(0, 16))).toEqual([`${day}T16:59`, `${eve}T23:30`]);
  expect(await records({ entityId: id, from: found[1].time, to: found[0].time })).toEqual(found);
  expect(await records({ entityId: id, from: `${day}T06:31:00+07:00`, to: day })).toEqual([found[0]]);
});

test("a username or an address narrows a day as it narrows a year", async () => {
  await addUser(admin, "site02");
  await site.anonymous.from("203.0.113.9").signIn("site02", PASSWORD);
  const to = site.now().toISOString();
  for (const days of [1, 365]) {
    const from = new Date(Date.parse(to) - days * 86_400_000).toISOString();
    for (const filter of [{ username: "site02" }, { address: "203.0.113.9" }])
      expect(await records({ ...filter, from, to })).toMatchObject([{ action: "LOGIN_SUCCESS", username: "site02" }]);
    expect(await records({ username: "site02", address: "203.0.113.10", from, to })).toEqual([]);
  }
});

test("pages run newest first and hold each record once, also where times are equal", async () => {
  const id = await addDocument(admin);
  for (let view = 0; view < 7; view++) await admin.query("documents.get", { id });
  await site.sql("update audit_logs set time = '2020-01-01' where entity_id = ?", [id]);
  const paged = await records({ entityId: id, limit: 3 });
  expect(paged.map(({ action }) => action)).toEqual([...Array(7).fill("DOCUMENT_VIEWED"), "DOCUMENT_CREATED"]);
  expect(paged).toEqual(await records({ entityId: id }));
});

test.each([{ from: "2024-02-30" }, { to: "yesterday" }, { action: "' or 1" }, { cursor: "x" }, { limit: 201 }])(
  "the filter %j is refused by name",
  async (filter) => {
    const { status, fields } = await refusal(admin.query("audit.list", filter));
    expect([status, Object.keys(fields)]).toEqual([400, Object.keys(filter)]);
  },
);

test("while no record can be written, nothing changes and nothing is shown or sent", async () => {
  const id = await addDocument(admin);
  const file = await admin.upload(id, "kept");
  const state = async () => [await admin.all("documents.list"), await admin.all("users.list"), storedPaths(site)];
  const before = await state();
  await breakLog();
  for (const call of [
    () => addDocument(admin),
    () => addUser(admin, "unrecorded"),
    () => admin.upload(id, "unrecorded", { revision: "B" }),
    () => admin.query("documents.get", { id }),
    () => admin.download(file.id),
    () => site.signInAsAdmin(),
  ])
    expect(await refusal(call())).toMatchObject({ status: 500, text: "Something went wrong on the server." });
  await mendLog();
  expect(await state()).toEqual(before);
  expect(await filesOf(admin, id)).toMatchObject([file]);
  expect(String(await admin.download(file.id))).toBe("kept");
});

async function knock(address, times) {
  for (let count = 0; count < times; count++) await refusal(site.anonymous.from(address).query("documents.list"));
}

async function countsFrom(address) {
  const denied = await records({ action: "ACCESS_DENIED" });
  return denied.filter(({ ipAddress }) => ipAddress === address).map(({ details }) => details.count ?? 1);
}

test("a flood of refusals is listed twenty times and then counted, and hides nobody else's", async () => {
  await knock("198.51.100.1", 50);
  await knock("198.51.100.2", 1);
  site.advance(61);
  await site.doChores();
  await knock("198.51.100.1", 1);
  expect(await countsFrom("198.51.100.1")).toEqual([1, 30, ...Array(20).fill(1)]);
  expect(await countsFrom("198.51.100.2")).toEqual([1]);
});

test("refusals that could not be written are counted once the log works again", async () => {
  await breakLog();
  await knock("198.51.100.3", 25);
  site.advance(61);
  await site.doChores().catch(() => {});
  await mendLog();
  await site.doChores();
  expect(await countsFrom("198.51.100.3")).toEqual([25]);
});

test("the app's database account reads the log, but cannot change, empty or drop it", async () => {
  const { password } = JSON.parse(readFileSync(join(site.dataDir, "mariadb-account.json"), "utf8"));
  const socketPath = join(site.dataDir, "mariadb.sock");
  const app = await createConnection({ socketPath, user: "bollard_app", password, database: "bollard" });
  expect((await app.query("select id from audit_logs limit 1"))[0]).toHaveLength(1);
  for (const statement of [
    "update audit_logs set username = 'x'",
    "delete from audit_logs",
    "replace into audit_logs select * from audit_logs",
    "truncate audit_logs",
    "drop table audit_logs",
    "alter table audit_logs drop column username",
  ])
    await expect(app.query(statement), statement).rejects.toMatchObject({ code: "ER_TABLEACCESS_DENIED_ERROR" });
  await app.end();
});
