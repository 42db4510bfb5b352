import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql as statement } from "drizzle-orm";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { openDatabase } from "@/db/open";
import { startPrivateDatabase } from "@/db/private/server";
import { subscribe } from "@/tests/support/audit";
import { refusal } from "@/tests/support/client";
import { addDocument, eventually } from "@/tests/support/files";
import { layOutProject } from "@/tests/support/scratch";
import { runBollard, startServerProcess } from "@/tests/support/server-process";
import { runSql } from "@/tests/support/sql";

const dataDir = mkdtempSync(join(tmpdir(), "bollard-own-"));
const sql = (statement, values) => runSql(dataDir, statement, values);
const PASSWORD = "p@ss#w/rd%";

/** The network between Bollard and the database. `losesAnswer` breaks a connection after its query has run. */
const link = { sockets: new Set(), up: true, losesAnswer: () => false };

let mariadb;
let relay;
beforeAll(async () => {
  mariadb = await startPrivateDatabase({ dataDir, log: { info() {}, warn() {} } });
  await sql("create user office@localhost identified by ?", [PASSWORD]);
  relay = createServer((client) => {
    if (!link.up) return client.destroy();
    const server = connect(mariadb.socketPath);
    let lost = false;
    client.on("data", (bytes) => {
      lost = link.losesAnswer(bytes.subarray(5).toString().trim());
      server.write(bytes);
    });
    server.on("data", (bytes) => (lost ? client.destroy() : client.write(bytes)));
    client.on("error", () => {}).on("close", () => server.destroy());
    server.on("error", () => {}).on("close", () => client.destroy());
    link.sockets.add(client);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
});
afterAll(async () => {
  relay.close();
  await mariadb.stop();
  rmSync(dataDir, { recursive: true });
});

/** In latin1, as an untuned server makes them. */
async function newDatabase(name) {
  await sql(`create database ${name} character set latin1`);
  await sql(`grant all on ${name}.* to office@localhost`);
  return `mysql://office:${encodeURIComponent(PASSWORD)}@127.0.0.1:${relay.address().port}/${name}`;
}

const migrate = (url) => openDatabase({ url }).then((pool) => pool.close());

async function schemaOf(name) {
  const tables = (await sql(`show tables from ${name}`)).flatMap(Object.values);
  return (await Promise.all(tables.map((table) => sql(`show create table ${name}.${table}`)))).flat();
}

test("DATABASE_URL is used in place of a private server, and while it is away the answer is 503", async () => {
  const server = await startServerProcess({ DATABASE_URL: await newDatabase("vault") });
  onTestFinished(() => server.stop());
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const id = await addDocument(admin, { title: "ฐานราก 🏗" });
  const file = await admin.upload(id, "piles");
  expect(await sql("select title from vault.documents")).toEqual([{ title: "ฐานราก 🏗" }]);
  expect(existsSync(join(server.dataDir, "mariadb"))).toBe(false);
  const health = async () => (await server.anonymous.fetch("/api/health")).status;
  expect(await health()).toBe(200);

  link.up = false;
  for (const socket of link.sockets) socket.destroy();
  expect(await health()).toBe(503);
  for (const call of [() => admin.download(file.id), () => admin.upload(id, "x"), () => addDocument(admin)])
    expect(await refusal(call())).toMatchObject({ status: 503, reason: "UNAVAILABLE" });
  link.up = true;
  await eventually(health).toBe(200);
  expect(String(await admin.download(file.id))).toBe("piles");
});

/** As the manual has it: one account for the schema, and one without any privilege. */
async function twoAccounts(name) {
  const adminUrl = await newDatabase(name);
  await sql(`grant all on ${name}.* to office@localhost with grant option`);
  await sql(`create user ${name}@localhost identified by ?`, [PASSWORD]);
  return { adminUrl, url: adminUrl.replace("office:", `${name}:`) };
}

test("with DATABASE_ADMIN_URL the app cannot change the audit log, and an account that still can is refused", async () => {
  const urls = await twoAccounts("guarded");
  const pool = await openDatabase(urls);
  onTestFinished(() => pool.close());
  await pool.db.execute(statement`delete from alerts`);
  for (const forbidden of ["update audit_logs set action = ''", "delete from audit_seals", "drop table audit_logs"])
    await expect(pool.db.execute(statement.raw(forbidden))).rejects.toMatchObject({
      cause: { code: "ER_TABLEACCESS_DENIED_ERROR" },
    });

  await expect(openDatabase({ ...urls, adminUrl: urls.adminUrl.replace("office:", "office:x") })).rejects.toThrow(
    /DATABASE_ADMIN_URL names: Access denied/,
  );
  await expect(openDatabase({ ...urls, url: `${urls.url}2` })).rejects.toThrow(/DATABASE_URL names: Access denied/);
  await sql("grant delete on guarded.* to guarded@localhost");
  await expect(openDatabase(urls)).rejects.toThrow("guarded@localhost in DATABASE_URL can change the audit log");
});

test("two servers and a command on one database raise no false alarm, though one is killed as it writes", async () => {
  const { url, adminUrl } = await twoAccounts("pair");
  const shared = { DATABASE_URL: url, DATABASE_ADMIN_URL: adminUrl };
  const first = await startServerProcess(shared);
  onTestFinished(() => first.stop());
  const second = await startServerProcess({ ...shared, ENV_FILE: first.env.ENV_FILE });
  onTestFinished(() => second.stop());
  const admins = [await first.signInAsAdmin(), await second.signInAsAdmin()];
  await layOutProject(admins[0]);
  const live = await subscribe(admins[0], "audit.live");

  let writing = true;
  const writers = [...admins, ...admins].map(async (admin) => {
    while (writing && (await addDocument(admin).catch(() => false)));
  });
  const verify = (server) => runBollard(["audit", "verify"], server.env);
  const beside = await verify(first);
  process.kill(-second.run.child.pid, "SIGKILL");
  // The killed server's checkpoint is tried against what the other goes on to seal.
  const afterKill = await verify(second);
  writing = false;
  await Promise.all(writers);
  expect([beside, afterKill]).toMatchObject([{ code: 0 }, { code: 0 }]);
  expect(await admins[0].mutate("audit.verify")).toMatchObject({ ok: true });
  expect(await admins[0].all("audit.list", { action: "AUDIT_VERIFICATION_FAILED" })).toEqual([]);
  const [{ created }] = await sql("select count(*) as created from pair.documents");
  await eventually(() => live.batches.flat().filter(({ action }) => action === "DOCUMENT_CREATED")).toHaveLength(
    created,
  );

  process.kill(-first.run.child.pid, "SIGTERM");
  expect([await first.run.exited, await live.ended]).toEqual([0, undefined]);
  expect(first.run.stdout).not.toMatch(/"level":"error"|a chore failed/);
});

test("a migration that is cut off after each of its statements in turn ends in the same schema", async () => {
  await migrate(await newDatabase("whole"));
  const url = await newDatabase("resumed");
  const cutOff = new Set();
  link.losesAnswer = (query) => /^(CREATE|ALTER|DROP|RENAME) /.test(query) && !cutOff.has(query) && !!cutOff.add(query);
  for (let done = false; !done; ) {
    const before = cutOff.size;
    done = await migrate(url).then(
      () => true,
      (error) => (cutOff.size > before ? false : Promise.reject(error)),
    );
  }
  expect(cutOff.size).toBeGreaterThan(20);
  expect(await schemaOf("resumed")).toEqual(await schemaOf("whole"));
});

test("two starts at once migrate once", async () => {
  link.losesAnswer = () => false;
  const url = await newDatabase("shared");
  await expect(Promise.all([migrate(url), migrate(url)])).resolves.toHaveLength(2);
});

test("another program's table of the same name is never taken for Bollard's own", async () => {
  const url = await newDatabase("occupied");
  await sql("create table occupied.users (login text)");
  for (const _ of ["first start", "second start"]) await expect(migrate(url)).rejects.toThrow("'users' already exists");
});

test("a database from a newer Bollard, and a wrong password, are refused by name", async () => {
  const url = await newDatabase("newer");
  await migrate(url);
  await sql("insert into newer.migrations values (9999, 0, true)");
  await expect(migrate(url)).rejects.toThrow("newer Bollard");
  await expect(migrate(url.replace("office:", "office:x"))).rejects.toThrow(/DATABASE_URL names: Access denied/);
});
