import { execFileSync } from "node:child_process";
import { createHmac, randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { verifySync } from "@node-rs/bcrypt";
import { parse } from "dotenv";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addDocument, beginUpload, eventually, filesOf, storedPaths } from "@/tests/support/files";
import { ADMIN, freePort, layOutProject, scratchInstance } from "@/tests/support/scratch";
import { runBollard, serveInstance, startServerProcess } from "@/tests/support/server-process";
import { runSql } from "@/tests/support/sql";

const databasePid = ({ dataDir }) => Number(readFileSync(join(dataDir, "mariadb-run/mariadb.pid"), "utf8"));

/** The app's process group, and the database, which has a group of its own. */
function processesOf({ dataDir }, group) {
  return execFileSync("ps", ["-Aww", "-o", "pgid=,stat=,args="], { encoding: "utf8" })
    .split("\n")
    .filter((line) => !/^\s*\d+ Z/.test(line) && (Number.parseInt(line, 10) === group || line.includes(dataDir)));
}

async function expectOneLine(instance, settings, pattern) {
  const { code, stderr } = await runBollard(["serve"], { ...instance.env, ...settings });
  expect(stderr.trimEnd().split("\n")).toEqual([expect.stringMatching(pattern)]);
  expect(code).toBe(1);
  expect(processesOf(instance)).toEqual([]);
}

describe("an instance with data", () => {
  let server;
  let admin;
  let file;
  let id;
  beforeAll(async () => {
    server = await startServerProcess();
    admin = await server.signInAsAdmin();
    await layOutProject(admin);
    id = await addDocument(admin);
    file = await admin.upload(id, "as built");
  });
  afterAll(() => server.stop());

  /** With the token from before, which shows that the secrets are the same too. */
  async function restart() {
    const { folder, env, dataDir, url } = server;
    server = await serveInstance({ folder, env, dataDir, url });
    admin = server.anonymous.with(admin.headers);
    expect(String(await admin.download(file.id))).toBe("as built");
  }

  test("has three different secrets, in a file that only its owner reads", () => {
    const secrets = parse(readFileSync(server.env.ENV_FILE));
    expect(Object.keys(secrets).sort()).toEqual(["ENCRYPTION_KEY", "JWT_REFRESH_SECRET", "JWT_SECRET"]);
    expect(new Set(Object.values(secrets).filter((secret) => /^[0-9a-f]{64}$/.test(secret))).size).toBe(3);
    expect(statSync(server.env.ENV_FILE).mode & 0o777).toBe(0o600);
  });

  test("what is stored is bcrypt at cost 12 over a pre-hash, with its scheme", async () => {
    const [{ scheme, hash }] = await runSql(server.dataDir, "select * from passwords");
    expect([scheme, hash]).toEqual(["hmac-bcrypt-1", expect.stringMatching(/^\$2.\$12\$.{53}$/)]);
    const preHash = createHmac("sha256", "bollard-password-1").update(ADMIN.password).digest("base64");
    expect(verifySync(preHash, hash)).toBe(true);
  });

  test("brings its database back when that is killed", async () => {
    const killed = databasePid(server);
    process.kill(killed, "SIGKILL");
    await eventually(() => databasePid(server)).not.toBe(killed);
    await eventually(() => admin.download(file.id).then(String)).toBe("as built");
  });

  test.each(["the app", "the app and its database"])("keeps what it acknowledged when %s is killed", async (what) => {
    file = await admin.upload(await addDocument(admin), "as built");
    await server.signal("SIGKILL");
    if (what !== "the app") process.kill(databasePid(server), "SIGKILL");
    await restart();
  });

  test("sweeps away an upload that a crash cut off, and nothing else", async () => {
    const before = storedPaths(server);
    await beginUpload(server, admin, id);
    process.kill(server.run.child.pid, "SIGKILL");
    await server.run.exited;
    expect(storedPaths(server)).toHaveLength(before.length + 1);
    await runSql(server.dataDir, "update loose_files set keep_until = keep_until - interval 6 minute");
    await restart();
    await eventually(() => storedPaths(server)).toEqual(before);
    expect(await filesOf(admin, id)).toHaveLength(1);
  });

  test("on SIGTERM finishes its requests and leaves no process, having logged only JSON and no secret", async () => {
    await admin.fetch("/login");
    await refusal(admin.download("unknown"));
    await server.signInAsAdmin();
    const upload = await beginUpload(server, admin, id);
    const { run } = server;
    // The server and its database, and perhaps an extractor that waits for another file.
    expect(processesOf(server, run.child.pid).length).toBeGreaterThanOrEqual(2);
    process.kill(-run.child.pid, "SIGTERM");
    await eventually(() => run.stdout).toContain("stopping");
    expect(await upload.finish()).toMatchObject({ size: upload.sent().length });
    expect(await run.exited).toBe(0);
    expect(processesOf(server, run.child.pid)).toEqual([]);

    const lines = run.stdout.trimEnd().split("\n");
    expect(lines.map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ path: "/login", requestId: expect.any(String) }),
    );
    const secrets = Object.values(parse(readFileSync(server.env.ENV_FILE)));
    for (const secret of [...secrets, ADMIN.password, admin.headers.authorization.slice(7)])
      expect(run.stdout + run.stderr).not.toContain(secret);
  });

  test("refuses a wrong or missing key without making a new one, and starts again with its own", async () => {
    await server.signal("SIGTERM");
    await expectOneLine(server, { ENCRYPTION_KEY: randomBytes(32).toString("hex") }, /ENCRYPTION_KEY is the wrong key/);
    const ENV_FILE = join(server.folder, "emptied.env");
    writeFileSync(ENV_FILE, "");
    await expectOneLine(server, { ENV_FILE }, /ENCRYPTION_KEY is not set/);
    expect(readFileSync(ENV_FILE, "utf8")).toBe("");
    await restart();
  });
});

describe("a first start", () => {
  let instance;
  beforeAll(async () => {
    instance = await scratchInstance();
  });
  afterAll(() => rmSync(instance.folder, { recursive: true }));

  test("names a bad setting", () =>
    expectOneLine(instance, { PORT: "https" }, /^bollard: PORT must be a whole number/));

  test("names a busy port", async () => {
    const other = createServer().listen(Number(instance.env.PORT), "127.0.0.1");
    onTestFinished(() => other.close());
    await once(other, "listening");
    await expectOneLine(instance, {}, new RegExp(`:${instance.env.PORT}: the port is in use`));
  });

  test("names an unreachable database, without its password", async () => {
    const DATABASE_URL = `mysql://app:hunter2@127.0.0.1:${await freePort()}/bollard`;
    await expectOneLine(instance, { DATABASE_URL }, /^(?!.*hunter2).*DATABASE_URL.*ECONNREFUSED/);
  });

  test("refuses a weak or missing ADMIN_PASSWORD", async () => {
    await expectOneLine(instance, { ADMIN_PASSWORD: "Password1" }, /ADMIN_PASSWORD: .*too common/);
    await expectOneLine(instance, { ADMIN_PASSWORD: "" }, /ADMIN_PASSWORD: Required/);
  });

  test("has no account until its one-time link, which is not in the log, has been used", async () => {
    const server = await serveInstance({
      ...instance,
      env: { ...instance.env, ADMIN_USERNAME: "", ADMIN_PASSWORD: "" },
    });
    onTestFinished(() => server.signal("SIGTERM"));
    expect(await runSql(server.dataDir, "select id from users")).toEqual([]);
    const token = new URL(server.setUpUrl).hash.slice(1);
    const setUp = (username) => server.anonymous.mutate("auth.setUp", { ...ADMIN, username, name: "First", token });
    await setUp(ADMIN.username);
    expect(await (await server.signInAsAdmin()).query("auth.me")).toMatchObject({ roles: ["Superadmin"] });
    expect(await refusal(setUp("second"))).toMatchObject({ reason: "LINK_INVALID" });
    expect(server.run.stdout).not.toContain(token);
  });
});
