import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { openDatabase } from "@/db/open";
import { systemContext } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { createBackup } from "@/server/operations/backup/create-backup";
import { loadTables } from "@/server/operations/backup/load-tables";
import { openBackup } from "@/server/operations/backup/open-backup";
import { backUpWhenDue } from "@/server/operations/backup/schedule";
import { readEnvFile } from "@/server/platform/settings/env-file";
import { keepBusy, textsOf } from "@/tests/support/busy-user";
import { refusal } from "@/tests/support/client";
import { debianProgram } from "@/tests/support/debian-program";
import { addDocument, eventually, filesOf, pathsUnder, sha256, storedPathOf } from "@/tests/support/files";
import { fileLetter, send } from "@/tests/support/parties";
import { addPerson, atProject, sessionOf } from "@/tests/support/people";
import { layOutProject, scratchInstance } from "@/tests/support/scratch";
import { runBollard, serveBriefly } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";

const laterMigrations = vi.hoisted(() => []);
vi.mock("drizzle-orm/migrator", async (original) => {
  const { readMigrationFiles } = await original();
  return { readMigrationFiles: (config) => [...readMigrationFiles(config), ...laterMigrations] };
});

let site, admin, to, identity, recipient, first;
const json = async (args, env = site.env) => {
  const { code, stdout, stderr } = await runBollard([...args, "--json"], env);
  return { code, stderr, ...(stdout && JSON.parse(stdout)) };
};
const create = (more = {}) =>
  createBackup(systemContext(site.runtime), {
    to,
    recipient,
    stopped: new AbortController().signal,
    onProgress() {},
    ...more,
  });
const snapshots = (folder = to) => readdirSync(join(folder, "snapshots"));
const findings = async () => (await admin.query("doctor.examine")).findings.map(({ name }) => name);

const urlOf = (database) =>
  `mysql://${userInfo().username}@localhost/${database}?socketPath=${join(site.dataDir, "mariadb.sock")}`;

async function newMachine() {
  const instance = await scratchInstance({ ADMIN_USERNAME: "", ADMIN_PASSWORD: "" });
  onTestFinished(() => rmSync(instance.folder, { recursive: true, force: true }));
  return instance;
}

beforeAll(async () => {
  site = await startSite();
  admin = await sessionOf(site);
  await layOutProject(admin);
  [to, identity] = ["backups", "identity.txt"].map((name) => join(site.folder, name));
  ({ recipient } = await json(["backup", "keygen", identity]));
  first = await admin.upload(
    await addDocument(admin, { title: "ฐานราก 'Quay' \\ 🏗", date: "2024-02-29" }),
    "caisson settlement",
  );
});
afterAll(() => site.stop());

test("a backup made while people work opens with stock age, verifies, and brings up a new machine", async () => {
  await eventually(() => admin.all("documents.list", { query: "caisson" })).toHaveLength(1);
  expect(await findings()).toContain("noBackup");
  const sent = await send(admin, [await fileLetter(admin)], { to: ["CON1"], remarks: "Within 28 days" });
  const busy = keepBusy(admin);
  await eventually(() => busy.stored.size).toBeGreaterThan(1);
  const acknowledged = new Map(busy.stored);
  const made = await json(["backup", "create", "--to", to, "--recipient", recipient]);
  expect([made.code, (await busy.stop()).failures]).toEqual([0, []]);

  const key = readEnvFile(site.env.ENV_FILE).ENCRYPTION_KEY;
  for (const path of pathsUnder(to))
    for (const secret of [key, "Quay", "caisson"]) expect(readFileSync(path).includes(secret)).toBe(false);
  const age = await debianProgram("usr/bin/age", ["age"]);
  const opened = String(
    gunzipSync(
      execFileSync(age.program, ["-d", "-i", identity, join(to, "snapshots", `${made.snapshot}.age`)], {
        env: age.env,
      }),
    ),
  );
  expect(JSON.parse(opened.split("\n")[0]).keys.ENCRYPTION_KEY).toEqual([key]);

  expect(await findings()).toContain("backupUnverified");
  expect(await json(["backup", "verify", to, "--identity", identity])).toMatchObject({
    code: 0,
    ok: true,
    files: made.files,
  });
  expect(await findings()).toEqual(expect.arrayContaining(["backupFresh", "backupVerified"]));

  const machine = await newMachine();
  // As after a restore that was killed.
  cpSync(join(to, "files"), join(machine.dataDir, "files"), { recursive: true });
  expect((await json(["backup", "restore", to, "--identity", identity], machine.env)).stderr).toContain("is not empty");
  writeFileSync(join(machine.dataDir, "restore-unfinished"), "");
  truncateSync(pathsUnder(join(machine.dataDir, "files"))[0], 10);
  expect((await runBollard(["serve"], machine.env)).stderr).toContain("did not finish");
  expect((await json(["backup", "restore", to, "--identity", identity], machine.env)).code).toBe(0);

  const restored = await serveBriefly({ ...machine, env: { ...machine.env, PUBLIC_URL: site.url } });
  onTestFinished(() => restored.stop());
  expect((await refusal(restored.anonymous.with(admin.headers).query("auth.me"))).reason).toBe("SESSION_ENDED");
  const there = await restored.signInAsAdmin();
  expect(await textsOf(there, acknowledged)).toEqual(acknowledged);
  expect(await there.all("documents.list", { query: "caisson" })).toEqual(
    await admin.all("documents.list", { query: "caisson" }),
  );
  expect(await there.query("transmittals.get", { id: sent.id })).toEqual(
    await admin.query("transmittals.get", { id: sent.id }),
  );
  expect((await there.mutate("audit.verify")).ok).toBe(true);
});

test("a later backup copies only what is new, also past a purge, and retention drops what no snapshot needs", async () => {
  await create();
  const id = await addDocument(admin);
  const doomed = await storedPathOf(site, (await admin.upload(id, "doomed")).id);
  const copy = doomed.replace(site.dataDir, to);
  expect(await create()).toMatchObject({ copied: 1, missing: [] });
  for (const step of ["trash", "purge"]) await admin.mutate(`documents.${step}`, { id });
  await create({ keep: 2 });
  expect([snapshots().length, existsSync(copy)]).toEqual([4, true]);
  await create({ keep: 2 });
  expect([snapshots().length, existsSync(copy)]).toEqual([4, false]);
});

test("an interruption or a full disk leaves the last good backup as it was", async () => {
  const state = () => pathsUnder(to).map((path) => [path, sha256(readFileSync(path))]);
  const before = state();
  await expect(create({ stopped: AbortSignal.abort(), keep: 1 })).rejects.toThrow();
  // A cap on the size of a file fails a write as a full disk does, and needs no root.
  const capped = ["sh", "-c", 'ulimit -f 4; exec "$0" "$@"', process.execPath, "scripts/bollard.js"];
  const full = await runBollard(
    ["backup", "create", "--to", to, "--recipient", recipient, "--keep", "1"],
    site.env,
    capped,
  );
  expect(full).toMatchObject({ code: 1, stderr: expect.stringContaining("no room left") });
  expect(state()).toEqual(before);
  expect(await findings()).toContain("backupFailed");
});

test("verify names a damaged file, and refuses a wrong identity or a cut snapshot; restore keeps another key", async () => {
  const machine = await newMachine();
  const spoilt = join(machine.folder, "spoilt");
  cpSync(to, spoilt, { recursive: true });
  const path = (await storedPathOf(site, first.id)).replace(site.dataDir, spoilt);
  writeFileSync(path, readFileSync(path).fill(0, 44, 48));
  const verify = (key = identity) => json(["backup", "verify", spoilt, "--identity", key], machine.env);
  expect(await verify()).toMatchObject({ code: 1, problems: [expect.stringContaining(path.slice(-32))] });
  expect(existsSync(machine.dataDir)).toBe(false);
  expect((await verify("tests/fixtures/backups/identity.txt")).stderr).toContain("does not open");
  writeFileSync(machine.env.ENV_FILE, `ENCRYPTION_KEY=${"ab".repeat(32)}\n`);
  expect((await json(["backup", "restore", spoilt, "--identity", identity], machine.env)).stderr).toContain(
    "another ENCRYPTION_KEY",
  );
  truncateSync(
    join(
      spoilt,
      "snapshots",
      snapshots(spoilt).findLast((name) => name.endsWith(".age")),
    ),
    900,
  );
  expect((await verify()).stderr).toContain("is damaged");
  await expect(create({ recipient: readFileSync(identity, "utf8").split("\n")[1] })).rejects.toThrow(
    "no age public key",
  );
});

test.each(readdirSync("tests/fixtures/backups").filter((name) => name !== "identity.txt"))(
  "the backup of version %s restores whole",
  async (version) => {
    const machine = await newMachine();
    const from = [
      "backup",
      "restore",
      `tests/fixtures/backups/${version}`,
      "--identity",
      "tests/fixtures/backups/identity.txt",
    ];
    expect(await json(from, machine.env)).toMatchObject({ code: 0, missing: [] });
    const restored = await serveBriefly(machine);
    onTestFinished(() => restored.stop());
    const there = await restored.signInAsAdmin();
    const documents = await there.all("documents.list");
    expect(documents.length).toBeGreaterThan(10);
    for (const { id } of documents)
      for (const file of await filesOf(there, id)) expect(sha256(await there.download(file.id))).toBe(file.sha256);
    expect((await there.mutate("audit.verify")).ok).toBe(true);
  },
);

test("a backup from before a migration is loaded first, and migrated with its rows", async () => {
  const { head, lines } = await openBackup({ dir: to, identity });
  laterMigrations.push({
    sql: [
      "alter table documents rename column title to heading",
      "update documents set heading = concat('v2 ', heading)",
    ],
  });
  onTestFinished(() => void laterMigrations.pop());
  await site.sql("create database later");
  const beforeMigrating = (db) => loadTables(db, head, lines, () => {});
  await (await openDatabase({ url: urlOf("later"), beforeMigrating })).close();
  expect(await site.sql("select heading from later.documents")).toContainEqual({ heading: "v2 ฐานราก 'Quay' \\ 🏗" });
});

test("a restore that is run again wipes no other database than its own, and leaves a key in the file that holds it", async () => {
  const { env, folder, dataDir } = await newMachine();
  mkdirSync(dataDir, { recursive: true });
  writeFileSync(join(dataDir, "restore-unfinished"), "");
  writeFileSync(join(folder, "key"), readEnvFile(site.env.ENV_FILE).ENCRYPTION_KEY);
  writeFileSync(env.ENV_FILE, `ENCRYPTION_KEY_FILE=${join(folder, "key")}\n`);
  await site.sql("create database precious");
  await site.sql("create table precious.kept (id int)");
  const { stderr } = await json(["backup", "restore", to, "--identity", identity], {
    ...env,
    DATABASE_URL: urlOf("precious"),
  });
  expect(stderr).toContain("The database that DATABASE_URL names is not empty");
  expect(await site.sql("show tables from precious")).toHaveLength(1);
  expect(readEnvFile(env.ENV_FILE)).not.toHaveProperty("ENCRYPTION_KEY");
});

test("a command with a mistyped DATA_DIR, database or path says so in one line, and makes nothing", async () => {
  const before = readFileSync(site.env.ENV_FILE);
  const DATA_DIR = join(site.folder, "dtaa");
  await site.sql("create database blank");
  const said = await Promise.all([
    runBollard(["keys", "rotate"], { ...site.env, DATA_DIR }),
    runBollard(["keys", "rotate"], { ...site.env, DATABASE_URL: urlOf("blank") }),
    runBollard(["backup", "verify", identity, "--identity", identity], site.env),
  ]);
  expect(said.map(({ code, stderr }) => `${code} ${stderr}`)).toEqual([
    expect.stringMatching(/^1 bollard: There is no Bollard instance in DATA_DIR .*dtaa.*\n$/),
    expect.stringMatching(/^1 bollard: There is no Bollard instance in the database.*\n$/),
    expect.stringMatching(/^1 bollard: Cannot use .*: not a directory.\n$/),
  ]);
  expect([existsSync(DATA_DIR), await site.sql("show tables from blank")]).toEqual([false, []]);
  expect(readFileSync(site.env.ENV_FILE)).toEqual(before);
});

test("retention spares another instance's backups, live files, and the newest snapshot after the clock is set back", async () => {
  const ctx = systemContext(site.runtime);
  const request = { to, recipient, keep: 1, stopped: new AbortController().signal, onProgress() {} };
  const before = snapshots();
  const stranger = { ...ctx, auditKeys: { ...ctx.auditKeys, first: { publicKey: "another" } } };
  await expect(createBackup(stranger, request)).rejects.toThrow("another instance");
  symlinkSync(site.dataDir, join(site.folder, "link"));
  await expect(create({ to: join(site.folder, "link"), keep: 1 })).rejects.toThrow("no backup's");
  const mistyped = { ...ctx, latestSettings: () => ({ ...ctx.latestSettings(), ENCRYPTION_KEY: "ab".repeat(32) }) };
  await expect(createBackup(mistyped, request)).rejects.toThrow("could not be restored");
  expect(snapshots()).toEqual(before);
  const { snapshot } = await createBackup({ ...ctx, now: () => new Date(Date.now() - 86_400_000) }, request);
  expect(snapshots()).toEqual([`${snapshot}.age`, `${snapshot}.files`]);
});

test("a failed verification stays a problem past the next backup, until one succeeds", async () => {
  const details = { snapshot: "20240229T000000000Z" };
  await record(systemContext(site.runtime), { action: "BACKUP_FAILED", details });
  await create();
  expect(await findings()).toContain("backupFailed");
  await record(systemContext(site.runtime), { action: "BACKUP_VERIFIED", details });
  expect(await findings()).not.toContain("backupFailed");
});

test("verify takes BACKUP_DIR and leaves nothing behind, and the doctor hears of a snapshot that is cut short", async () => {
  const [BACKUP_DIR, TMPDIR] = ["proven", "scratch"].map((name) => join(site.folder, name));
  mkdirSync(TMPDIR);
  const settings = { BACKUP_DIR, BACKUP_RECIPIENT: recipient };
  const verify = (env) => json(["backup", "verify", "--identity", identity], { ...site.env, TMPDIR, ...env });
  expect((await verify()).stderr).toContain("set BACKUP_DIR");
  const cut = join(BACKUP_DIR, "snapshots", `${(await create({ to: BACKUP_DIR })).snapshot}.age`);
  truncateSync(cut, readFileSync(cut).length - 1);
  expect(await verify(settings)).toMatchObject({ code: 1, stderr: expect.stringContaining("is damaged") });
  const { snapshot } = await create({ to: BACKUP_DIR });
  expect(await findings()).toContain("backupFailed");
  expect(await verify(settings)).toMatchObject({ code: 0, snapshot });
  expect(await findings()).not.toContain("backupFailed");
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("a record that is dated far ahead does not hide a later failure", async () => {
  const ctx = systemContext(site.runtime);
  await record({ ...ctx, now: () => new Date("2099-01-01") }, { action: "BACKUP_VERIFIED" });
  await record(ctx, { action: "BACKUP_FAILED" });
  expect(await findings()).toContain("backupFailed");
  await record(ctx, { action: "BACKUP_VERIFIED" });
});

test("the doctor finds missing and orphaned files and bare administrators, and a backup says what it could not copy", async () => {
  const { username } = await addPerson(site, "CON1", [["Auditor", atProject()]]);
  const file = await admin.upload(await addDocument(admin), "to be lost");
  const path = await storedPathOf(site, file.id);
  renameSync(path, path.slice(0, -4) + (path.endsWith("0000") ? "1111" : "0000"));
  const { code, findings: all } = await json(["doctor"]);
  const seen = Object.fromEntries(all.map((each) => [each.name, each.seen]));
  expect(code).toBe(1);
  expect(seen).toMatchObject({
    filesMissing: expect.stringContaining(path.slice(-32)),
    administratorsBare: expect.stringContaining(username),
  });
  expect(Object.keys(seen)).toEqual(
    expect.arrayContaining([
      "filesOrphaned",
      "auditIntact",
      "selfSigned",
      "keyBesideData",
      "noScanner",
      "secretsFresh",
      "secretSpare",
    ]),
  );
  expect(all.filter(({ level, todo }) => level !== "ok" && (!todo || todo.startsWith("findings.")))).toEqual([]);
  expect((await create()).missing).toEqual([file.id]);
});

test("the schedule makes one backup when it is due, however many ask; and the doctor notices age", async () => {
  const scheduled = join(site.folder, "scheduled");
  Object.assign(site.runtime.settings, { BACKUP_DIR: scheduled, BACKUP_RECIPIENT: recipient });
  const tick = () => Promise.all([1, 2].map(() => backUpWhenDue(systemContext(site.runtime))));
  await tick();
  expect(existsSync(scheduled)).toBe(false);
  site.advance(400 * 86_400);
  admin = await sessionOf(site);
  await tick();
  await tick();
  await eventually(() => snapshots(scheduled).filter((name) => name.endsWith(".age"))).toHaveLength(1);
  expect(await findings()).toEqual(expect.arrayContaining(["secretOld", "backupVerifiedLongAgo"]));
});
