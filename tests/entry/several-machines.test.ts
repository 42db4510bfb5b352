import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PutBucketVersioningCommand } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readEnvFile } from "@/server/platform/settings/env-file";
import { keepBusy, textsOf } from "@/tests/support/busy-user";
import { createClient, refusal } from "@/tests/support/client";
import { signedInBrowser } from "@/tests/support/cookie-client";
import { addDocument, eventually, MIB, pathsUnder } from "@/tests/support/files";
import { startMariadb } from "@/tests/support/networked-mariadb";
import { ADMIN, addUser, freePort, layOutProject, PASSWORD, scratchInstance } from "@/tests/support/scratch";
import { lacksS3, startS3 } from "@/tests/support/seaweedfs";
import { runBollard, serveBriefly } from "@/tests/support/server-process";
import { makeCertificate, startNginx, startRedis } from "@/tests/support/services";

const folder = mkdtempSync(join(tmpdir(), "bollard-several-"));
const ENV_FILE = join(folder, "env");
let mariadb, redis, s3, nginx, machines, site, admin;

beforeAll(async () => {
  const certificate = await makeCertificate(join(folder, "tls"));
  [mariadb, redis, s3] = await Promise.all([
    startMariadb(join(folder, "db"), certificate),
    startRedis(),
    lacksS3 ? undefined : startS3(join(folder, "s3")),
  ]);
  const port = await freePort();
  const url = `https://localhost:${port}`;
  const shared = {
    ...mariadb.settings,
    ...(s3?.settings ?? { FILES_DIR: join(folder, "files") }),
    REDIS_URL: `redis://127.0.0.1:${redis.port}`,
    BEHIND_TLS_PROXY: "true",
    PUBLIC_URL: url,
  };
  writeFileSync(
    ENV_FILE,
    Object.entries(shared)
      .map((entry) => `${entry.join("=")}\n`)
      .join(""),
  );
  machines = await Promise.all(
    [1, 2].map(async () => {
      const instance = await scratchInstance({ ENV_FILE, BEHIND_TLS_PROXY: "true" });
      return serveBriefly({ ...instance, url: `http://127.0.0.1:${instance.env.PORT}` });
    }),
  );
  nginx = await startNginx(
    join(folder, "nginx"),
    port,
    machines.map(({ env }) => env.PORT),
    certificate,
  );
  site = { url, env: {}, dataDir: folder };
  site.anonymous = createClient(site);
  admin = await site.anonymous.signIn(ADMIN.username, ADMIN.password);
  await layOutProject(admin);
});
afterAll(async () => {
  await site?.dispatcher.destroy();
  await Promise.all((machines ?? []).map((machine) => machine.stop()));
  await Promise.all([nginx, redis, mariadb].map((service) => service?.kill()));
  await s3?.stop();
  rmSync(folder, { recursive: true });
});

const on = (index, client) => machines[index % 2].anonymous.with(client?.headers ?? {});
const statusOf = (call) =>
  call.then(
    () => 200,
    ({ status }) => status,
  );

test("two processes that start together set the site up once, and both serve through nginx", async () => {
  expect(await mariadb.sql("select username from users")).toEqual([{ username: "admin" }]);
  for (const { run } of machines) expect(run.stdout).toContain("/api/trpc/organizations.create");
  expect((await (await signedInBrowser(site, ADMIN)).visit("/documents")).status).toBe(200);
  await refusal(site.anonymous.from("203.0.113.7").signIn("nobody", "wrong"));
  expect((await admin.all("audit.list", { action: "LOGIN_FAILED" }))[0].ipAddress).toBe("127.0.0.1");
});

test("the database is refused without TLS, or under a certificate that is not its authority's", async () => {
  const env = { ...machines[0].env, ...readEnvFile(ENV_FILE), ENV_FILE: join(folder, "none") };
  const other = await makeCertificate(join(folder, "other"));
  for (const DATABASE_CA_FILE of ["", other.cert])
    expect(await runBollard(["audit", "verify"], { ...env, DATABASE_CA_FILE })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Cannot use the database"),
    });
});

test("a database at an IP address needs a certificate for that address, and one for localhost will not do", async () => {
  const byAddress = (server) =>
    Object.fromEntries(
      Object.entries(server.settings).map(([name, value]) => [name, value.replace("@localhost", "@127.0.0.1")]),
    );
  const env = { DATA_DIR: join(folder, "by-address"), ENV_FILE: join(folder, "by-address.env") };
  const refused = await runBollard(["audit", "verify"], { ...env, ...byAddress(mariadb) });
  expect(refused.stderr).toContain("IP: 127.0.0.1 is not in the cert's list");
  const other = await startMariadb(
    join(folder, "other-db"),
    await makeCertificate(join(folder, "address"), 90, "127.0.0.1"),
  );
  const reached = await runBollard(["audit", "verify"], { ...env, ...byAddress(other) }).finally(other.kill);
  expect(reached.stderr).toContain("There is no Bollard instance");
});

test("an account without a password opens the database with its certificate, and not without", async () => {
  await mariadb.sql("create user certified@'%' require subject '/CN=localhost'");
  await mariadb.sql("grant all on bollard.* to certified@'%'");
  const DATABASE_URL = `mysql://certified@localhost:${mariadb.port}/bollard`;
  const env = {
    ...machines[0].env,
    ...readEnvFile(ENV_FILE),
    ENV_FILE: join(folder, "none"),
    DATABASE_URL,
    DATABASE_ADMIN_URL: "",
  };
  const pair = { DATABASE_CERT_FILE: join(folder, "tls/cert.pem"), DATABASE_KEY_FILE: join(folder, "tls/key.pem") };
  expect(await runBollard(["audit", "checkpoint"], { ...env, ...pair })).toMatchObject({ code: 0 });
  expect((await runBollard(["audit", "checkpoint"], env)).stderr).toContain("Access denied");
});

test.skipIf(lacksS3)(
  "files go to S3 in parts and encrypted, come back by range and past a broken connection, and touch no other disk",
  async () => {
    const bytes = Buffer.from(randomBytes(9 * MIB).toString("hex"));
    const documentId = await addDocument(admin);
    const { id } = await admin.upload(documentId, bytes, { name: "survey.bin" });
    expect(s3.requests.filter((line) => line.includes("partNumber"))).toHaveLength(3);
    const part = await admin.fetch(`/api/files/${id}`, { headers: { range: `bytes=${9 * MIB}-${9 * MIB + 99}` } });
    expect(Buffer.from(await part.arrayBuffer())).toEqual(bytes.subarray(9 * MIB, 9 * MIB + 100));
    const whole = await admin.fetch(`/api/files/${id}`);
    s3.relay.cut();
    expect(Buffer.from(await whole.arrayBuffer()).equals(bytes)).toBe(true);
    const everywhere = [join(folder, "s3"), join(folder, "nginx"), ...machines.map(({ dataDir }) => dataDir)].flatMap(
      pathsUnder,
    );
    expect(everywhere.filter((path) => readFileSync(path).includes(bytes.subarray(1000, 1040)))).toEqual([]);
    expect((await admin.query("doctor.examine")).findings.map(({ name }) => name)).toEqual(
      expect.arrayContaining(["filesFine", "redisFine"]),
    );
    for (const step of ["trash", "purge"]) await admin.mutate(`documents.${step}`, { id: documentId });
    expect(await s3.keys()).toEqual([]);

    const names = async () => (await admin.query("doctor.examine")).findings.map(({ name }) => name);
    expect(await names()).not.toContain("bucketVersioned");
    await s3.client.send(
      new PutBucketVersioningCommand({ Bucket: "vault", VersioningConfiguration: { Status: "Enabled" } }),
    );
    expect(await names()).toContain("bucketVersioned");
    const denied = await runBollard(["doctor"], { ...machines[0].env, S3_SECRET_ACCESS_KEY: "another" });
    expect([denied.code, denied.stdout]).toEqual([1, expect.stringContaining("A sample file could not be stored")]);
  },
);

test("sign-in limits are shared, and hold in each process while Redis is away", async () => {
  // Early in a minute, since a sliding window lets one more through just after it turns.
  if (Date.now() % 60_000 > 48_000) await sleep(60_000 - (Date.now() % 60_000));
  const guesses = async (name, indexes) => {
    const statuses = [];
    for (const index of indexes) statuses.push(await statusOf(on(index).signIn(name, "wrong")));
    return statuses;
  };
  expect(await guesses("shared", [0, 1, 0, 1, 0, 1, 0])).toEqual([401, 401, 401, 401, 401, 429, 429]);
  await redis.kill();
  expect(await guesses("shared", [0, 0])).toEqual([401, 429]);
  await admin.query("documents.list");
  expect(machines[0].run.stdout).toContain("Redis is away");
  await redis.start();
  await eventually(() =>
    on(0, admin)
      .query("auth.me")
      .then(() => machines[0].run.stdout),
  ).toContain("Redis is back");
});

test("a revocation in one process holds in the other within a second", async () => {
  await addUser(admin, "leaver");
  const leaver = await site.anonymous.signIn("leaver", PASSWORD);
  await on(1, leaver).query("auth.me");
  await on(0, admin).mutate("users.setActive", { username: "leaver", active: false });
  await sleep(1000);
  expect(await statusOf(on(1, leaver).query("auth.me"))).toBe(401);
});

test("the database's password and the master key rotate under both, with no failed request", async () => {
  const busy = keepBusy(admin);
  for (const command of [
    ["db", "rotate-password"],
    ["keys", "rotate"],
  ])
    expect(await runBollard(command, machines[0].env)).toMatchObject({ code: 0 });
  expect((await busy.stop()).failures).toEqual([]);
  const { DATABASE_URL } = readEnvFile(ENV_FILE);
  expect(DATABASE_URL).not.toContain(":first@");

  const held = await runBollard(["db", "rotate-password", "--json"], { ...machines[0].env, DATABASE_URL });
  expect(JSON.parse(held.stdout)).toMatchObject({ finished: false, todo: expect.stringContaining("the environment") });
  expect(readEnvFile(ENV_FILE).DATABASE_URL).toBe(DATABASE_URL);
});

test("killing the database, and then a process, loses nothing acknowledged and lets nobody in", async () => {
  const busy = keepBusy(admin);
  const goesOn = () => {
    const { size } = busy.stored;
    return eventually(() => busy.stored.size).toBeGreaterThan(size + 2);
  };
  await goesOn();
  await mariadb.kill();
  await sleep(1000);
  for (const index of [0, 1]) {
    expect((await on(index).fetch("/api/health")).status).toBe(503);
    expect(await statusOf(on(index, admin).query("auth.me"))).toBe(503);
    expect(await statusOf(on(index).signIn(ADMIN.username, ADMIN.password))).toBe(503);
  }
  await mariadb.start();
  await goesOn();
  await machines[0].signal("SIGKILL");
  await goesOn();
  const { stored, failures } = await busy.stop();
  expect(failures.filter(({ status }) => status !== undefined && status !== 503)).toEqual([]);
  expect(await textsOf(admin, stored)).toEqual(stored);
  expect((await admin.mutate("audit.verify")).ok).toBe(true);
});
