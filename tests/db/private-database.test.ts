import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type ConnectionOptions, createConnection, type RowDataPacket } from "mysql2/promise";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { isSupportedVersion } from "@/db/private/installation";
import { type PrivateDatabase, startPrivateDatabase } from "@/db/private/server";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { identifyProcess } from "@/server/platform/system/process-identity.js";

const SOON = { timeout: 20_000, interval: 20 };

let scratch: string;
let dataDir: string;
const databases: PrivateDatabase[] = [];
const apps: ChildProcess[] = [];

beforeEach(() => {
  scratch = mkdtempSync(join(tmpdir(), "bollard-db-"));
  dataDir = join(scratch, "data");
});

afterEach(async () => {
  vi.unstubAllEnvs();
  for (const app of apps.splice(0)) app.kill("SIGKILL");
  await Promise.all(databases.splice(0).map((database) => database.stop()));
  rmSync(scratch, { recursive: true });
});

async function start(): Promise<PrivateDatabase> {
  const database = await startPrivateDatabase({ dataDir, log: { info() {}, warn() {} } });
  databases.push(database);
  return database;
}

/** Another Bollard process, in a process group of its own. */
function startApp(): { ready: Promise<unknown>; killGroup(signal: NodeJS.Signals): Promise<unknown> } {
  const script = `
    const { startPrivateDatabase } = await import("./db/private/server.ts");
    await startPrivateDatabase({ dataDir: process.argv[1], log: { info() {}, warn() {} } });
    console.log("ready");`;
  const app = spawn(process.execPath, ["--import", "tsx", "--input-type=module", "--eval", script, dataDir], {
    detached: true,
    stdio: ["ignore", "pipe", "inherit"],
  });
  apps.push(app);
  return {
    ready: once(app.stdout, "data"),
    killGroup(signal) {
      process.kill(-Number(app.pid), signal);
      return once(app, "exit");
    },
  };
}

async function query(login: ConnectionOptions, sql: string): Promise<RowDataPacket[]> {
  const connection = await createConnection({ ...login, multipleStatements: true });
  try {
    return (await connection.query<RowDataPacket[]>(sql))[0];
  } finally {
    connection.destroy();
  }
}

const asAdmin = ({ socketPath, adminUser }: PrivateDatabase, sql: string) =>
  query({ socketPath, user: adminUser }, sql);
const asApp = ({ socketPath, appUser, appPassword }: PrivateDatabase, sql: string) =>
  query({ socketPath, user: appUser, password: appPassword() }, sql);
const serverPid = () => Number(readFileSync(join(dataDir, "mariadb-run/mariadb.pid"), "utf8"));
const isAlive = (pid: number) => identifyProcess(pid) !== undefined;

test("a new database is durable, tells Thai tone marks apart, and is closed to everyone else", async () => {
  vi.stubEnv("ENCRYPTION_KEY", "must-stay-in-the-app");
  const database = await start();

  expect(database.socketPath).toMatch(/data\/mariadb\.sock$/);
  expect(
    await asAdmin(
      database,
      `SELECT @@skip_networking AS offline, @@innodb_flush_log_at_trx_commit AS flush, default_collation_name AS name
       FROM information_schema.schemata WHERE schema_name IN ('bollard', 'test')`,
    ),
  ).toEqual([{ offline: 1, flush: 1, name: "utf8mb4_uca1400_as_ci" }]);
  expect(statSync(dataDir).mode & 0o777).toBe(0o700);
  expect(statSync(join(dataDir, "mariadb-account.json")).mode & 0o777).toBe(0o600);
  for (const user of ["", "stranger", database.appUser]) {
    await expect(query({ socketPath: database.socketPath, user }, "SELECT 1")).rejects.toThrow(/Access denied/);
  }
  await expect(asApp(database, "USE bollard")).rejects.toMatchObject({ code: "ER_DBACCESS_DENIED_ERROR" });
  if (process.platform === "linux") {
    expect(readFileSync(`/proc/${serverPid()}/environ`, "utf8")).not.toContain("must-stay-in-the-app");
  }
});

test("rows and grants outlast a restart, also in a deep folder with spaces and Thai letters", async () => {
  dataDir = join(scratch, "โครงการท่าเรือ แหลมฉบัง ระยะที่ ๓", "it's a deep folder".repeat(4));
  const first = await start();
  await asAdmin(
    first,
    "CREATE TABLE bollard.t AS SELECT 'ข้าว' AS word; GRANT SELECT ON bollard.t TO bollard_app@localhost",
  );
  expect(statSync(join(dataDir, "mariadb.sock")).isSocket()).toBe(true);
  await first.stop();

  const second = await start();
  expect(second.appPassword()).toBe(first.appPassword());
  expect(await asApp(second, "SELECT word FROM bollard.t ORDER BY RAND()")).toEqual([{ word: "ข้าว" }]);
});

test("users that start at once share one server, and the last to leave stops it despite an open SQL shell", async () => {
  const [first, second] = await Promise.all([start(), start()]);
  const pid = serverPid();
  const shell = await createConnection({ socketPath: first.socketPath, user: first.adminUser });
  shell.on("error", () => {});

  await first.stop();
  expect(isAlive(pid)).toBe(true);
  expect(await asApp(second, "SELECT 1 AS one")).toEqual([{ one: 1 }]);

  await second.stop();
  expect(isAlive(pid)).toBe(false);
  const log = readFileSync(join(dataDir, "mariadb.log"), "utf8");
  expect(log.match(/Starting MariaDB|Shutdown complete$/gm)).toEqual(["Starting MariaDB", "Shutdown complete"]);
});

test("the server outlives its app's process group, is adopted, and comes back with its rows when killed", async () => {
  const app = startApp();
  await app.ready;
  const adoptedPid = serverPid();
  await app.killGroup("SIGKILL");

  const database = await start();
  expect(serverPid()).toBe(adoptedPid);
  await asAdmin(database, "CREATE TABLE bollard.t (n INT); INSERT INTO bollard.t VALUES (7)");
  process.kill(adoptedPid, "SIGKILL");
  await vi.waitFor(() => expect(serverPid()).not.toBe(adoptedPid), SOON);
  expect(await vi.waitFor(() => asAdmin(database, "SELECT n FROM bollard.t"), SOON)).toEqual([{ n: 7 }]);

  const restartedPid = serverPid();
  await database.stop();
  expect(isAlive(restartedPid)).toBe(false);
});

test("a command that ends beside a running app leaves the server up, and both may then be killed", async () => {
  const app = startApp();
  const [command] = await Promise.all([start(), app.ready]);
  const pid = serverPid();
  await command.stop();
  expect(isAlive(pid)).toBe(true);

  await app.killGroup("SIGKILL");
  process.kill(pid, "SIGKILL");
  expect(await asApp(await start(), "SELECT 1 AS one")).toEqual([{ one: 1 }]);
});

test("a kill during the first initialisation leaves nothing broken", async () => {
  const app = startApp();
  const runDir = join(dataDir, "mariadb-run");
  const drafts = () => readdirSync(runDir).filter((name) => name.startsWith("draft-"));
  await vi.waitFor(() => expect(readdirSync(join(runDir, String(drafts()[0])))).toContain("ibdata1"), SOON);
  await app.killGroup("SIGKILL");
  expect(existsSync(join(dataDir, "mariadb"))).toBe(false);

  expect(await asApp(await start(), "SELECT 1 AS one")).toEqual([{ one: 1 }]);
  expect(drafts()).toEqual([]);
});

test("a damaged password file or damaged tables are reported in one line that says where to look", async () => {
  await (await start()).stop();
  const accountFile = join(dataDir, "mariadb-account.json");
  writeFileSync(accountFile, "{");
  await expect(start()).rejects.toThrow(/mariadb-account\.json is damaged.*delete it/);

  rmSync(accountFile);
  const recovered = await start();
  expect(await asApp(recovered, "SELECT 1 AS one")).toEqual([{ one: 1 }]);
  await recovered.stop();

  writeFileSync(join(dataDir, "mariadb/ibdata1"), "not a tablespace");
  const failure = start();
  await expect(failure).rejects.toBeInstanceOf(OperatorError);
  await expect(failure).rejects.toThrow(/^MariaDB did not start \(InnoDB: .+\): see .+mariadb\.log\.$/);
});

test.each([
  ["mariadbd  Ver 10.11.6-MariaDB-0+deb12u1 for debian-linux-gnu on x86_64", true],
  ["mariadbd  Ver 11.4.2-MariaDB for osx10.19 on arm64 (Homebrew)", true],
  ["mariadbd  Ver 10.6.18-MariaDB-0ubuntu0.22.04.1 for debian-linux-gnu", false],
  ["mysqld  Ver 26.1.0 for Linux on x86_64 (MySQL Community Server - GPL)", false],
])("only MariaDB 10.11 or later is accepted: %s", (versionOutput, accepted) => {
  expect(isSupportedVersion(versionOutput)).toBe(accepted);
});
