import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { createConnection } from "mysql2/promise";
import { afterAll, beforeAll, expect, test } from "vitest";
import { keyIdOf } from "@/server/platform/crypto/key-ring";
import { readEnvFile } from "@/server/platform/settings/env-file";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { totpCode } from "@/tests/support/authenticators";
import { keepBusy, textsOf } from "@/tests/support/busy-user";
import { refusal } from "@/tests/support/client";
import { addDocument, beginUpload, eventually, storedPathOf } from "@/tests/support/files";
import { addPerson, sessionOf } from "@/tests/support/people";
import { ADMIN, freePort, layOutProject } from "@/tests/support/scratch";
import { runBollard, spawnBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";

let site, admin;
const saved = () => readEnvFile(site.env.ENV_FILE);
const bollard = (args, more) => runBollard(args, { ...site.env, ...more });
const forget = (name) =>
  writeFileSync(site.env.ENV_FILE, readFileSync(site.env.ENV_FILE, "utf8").replace(new RegExp(`^${name}=.*`, "m"), ""));

beforeAll(async () => {
  // Nothing listens there, so that mail waits in the outbox.
  site = await startSite({ SMTP_URL: `smtp://127.0.0.1:${await freePort()}` });
  admin = await sessionOf(site);
  await layOutProject(admin);
  writeFileSync(site.env.ENV_FILE, `# Ours\nDORMANT_DAYS=30\n${readFileSync(site.env.ENV_FILE, "utf8")}`);
});
afterAll(() => site.stop());

async function columnsUnder(keyId) {
  const found = [];
  for (const table of (await site.sql("show tables")).map((row) => Object.values(row)[0]))
    for (const row of await site.sql(`select * from ${table}`))
      for (const [column, value] of Object.entries(row))
        if (String(value).startsWith(`v1.${keyId}.`)) found.push(`${table}.${column}`);
  return [...new Set(found)];
}

test("a key that the environment holds is left alone, and the command says what to change", async () => {
  const before = saved();
  const { code, stderr } = await bollard(["keys", "rotate"], { ENCRYPTION_KEY: before.ENCRYPTION_KEY });
  expect([code, saved()]).toEqual([1, before]);
  expect(stderr).toMatch(/the environment.*ENCRYPTION_KEY_PREVIOUS/);
  expect(stderr).not.toContain(before.ENCRYPTION_KEY);
});

test("the master key changes under a working site, resumes after SIGKILL, and then the old one can go", async () => {
  const old = saved().ENCRYPTION_KEY;
  const person = await addPerson(site, "CON1");
  await admin.mutate("users.update", { username: person.username, email: "site@example.com", phone: "02 000 0000" });
  const begin = async () =>
    new URL((await person.mutate("auth.totp.begin", { password: ADMIN.password })).uri).searchParams.get("secret");
  const secret = await begin();
  await person.mutate("auth.totp.confirm", { code: totpCode(secret) });
  await begin();
  const documentId = await addDocument(admin);
  const file = await admin.upload(documentId, "caisson settlement");
  const path = await storedPathOf(site, file.id);
  const [{ wrapped_key: underOld }] = await site.sql("select wrapped_key from files where id = ?", [file.id]);
  const untouched = [statSync(path).mtimeMs, readFileSync(path)];
  const slow = await beginUpload(site, admin, await addDocument(admin));
  expect(await columnsUnder(keyIdOf(old))).toHaveLength(8);
  const busy = keepBusy(admin);

  // A row that is held locked stops the rotation half way, where it is killed.
  const holder = await createConnection({
    socketPath: join(site.dataDir, "mariadb.sock"),
    user: userInfo().username,
    database: "bollard",
  });
  await holder.query("begin");
  await holder.query("select * from totp_factors for update");
  const first = spawnBollard(["keys", "rotate"], site.env);
  await eventually(async () => (await columnsUnder(keyIdOf(old))).includes("users.phone")).toBe(false);
  first.child.kill("SIGKILL");
  await holder.end();
  const { ENCRYPTION_KEY: fresh } = saved();
  expect(await columnsUnder(keyIdOf(old))).toContain("totp_factors.secret");
  expect((await admin.query("doctor.examine")).findings[0].name).toBe("rotationUnfinished");
  const without = await bollard(["audit", "verify"], {
    ENV_FILE: join(site.folder, "other"),
    ...saved(),
    ENCRYPTION_KEY_PREVIOUS: "",
  });
  expect(without.stderr).toContain("ENCRYPTION_KEY_PREVIOUS");

  await site.sql("update processes set seen_at = seen_at - interval 1 minute where name like ?", [
    `process ${first.child.pid} %`,
  ]);
  expect(await bollard(["keys", "rotate"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`Key ${keyIdOf(old)} can go now`),
  });
  const late = await slow.finish();
  const { stored, failures } = await busy.stop();
  expect(failures).toEqual([]);
  expect(saved()).toMatchObject({ ENCRYPTION_KEY: fresh, ENCRYPTION_KEY_PREVIOUS: old, DORMANT_DAYS: "30" });
  expect(statSync(site.env.ENV_FILE).mode & 0o777).toBe(0o600);
  expect(await columnsUnder(keyIdOf(old))).toEqual([]);
  expect([statSync(path).mtimeMs, readFileSync(path)]).toEqual(untouched);

  forget("ENCRYPTION_KEY_PREVIOUS");
  // As if its upload had been held up across the whole rotation, and committed only now.
  await site.sql("update files set wrapped_key = ? where id = ?", [underOld, file.id]);
  await site.doChores();
  expect(await columnsUnder(keyIdOf(old))).toEqual([]);
  expect((await bollard(["audit", "verify"])).code).toBe(0);
  expect(await textsOf(admin, stored)).toEqual(stored);
  expect(String(await admin.download(late.id))).toBe("first bytes");
  await eventually(() => admin.all("documents.list", { query: "caisson" })).toMatchObject([{ id: documentId }]);
  expect(await admin.all("users.list", { query: "SITE@example.com" })).toHaveLength(1);
  await site.anonymous.mutate("auth.login", {
    username: person.username,
    password: ADMIN.password,
    code: totpCode(secret, Date.now() + 30_000),
  });
});

test("JWT secrets change without signing anyone out, not even a tab that races across the change", async () => {
  const before = await site.signInAsAdmin();
  const spent = { refreshToken: before.refreshToken };
  await site.anonymous.mutate("auth.refresh", spent);
  expect((await bollard(["keys", "rotate-jwt"])).code).toBe(0);
  await site.arrange("update refresh_tokens set spent_at = now(3) where spent_at is not null");
  const { refreshToken } = await site.anonymous.mutate("auth.refresh", spent);
  await before.query("auth.me");
  const after = await site.anonymous.mutate("auth.refresh", { refreshToken });

  forget("JWT_SECRET_PREVIOUS");
  await eventually(() => before.query("auth.me").catch(({ reason }) => reason)).toBe("UNAUTHENTICATED");
  await site.anonymous.with({ authorization: `Bearer ${after.accessToken}` }).query("auth.me");
  admin = await sessionOf(site);
});

test("the private database's password changes with no failed request, and the old one is refused", async () => {
  const connectWith = (password) =>
    createConnection({ socketPath: join(site.dataDir, "mariadb.sock"), user: "bollard_app", password });
  const old = site.runtime.database.password();
  const busy = keepBusy(admin);
  expect((await bollard(["db", "rotate-password"])).code).toBe(0);
  expect((await busy.stop()).failures).toEqual([]);
  await expect(connectWith(old)).rejects.toMatchObject({ code: "ER_ACCESS_DENIED_ERROR" });
  await site.sql("kill connection user bollard_app");
  await eventually(() => admin.query("documents.list").then(Boolean, () => false)).toBe(true);
});

test("a secret can come from a file, which must hold one, and not stand beside the value", async () => {
  const path = join(site.folder, "key");
  const load = (more) => loadSettings({ ENV_FILE: join(site.folder, "none"), ENCRYPTION_KEY_FILE: path, ...more });
  expect(load).toThrow(/Cannot read ENCRYPTION_KEY_FILE .*ENOENT/);
  writeFileSync(path, "\n");
  expect(load).toThrow("is empty");
  writeFileSync(path, `\ufeff${"ab".repeat(32)}\r\n`);
  expect(load()).toMatchObject({ ENCRYPTION_KEY: "ab".repeat(32), heldOutside: { ENCRYPTION_KEY: path } });
  expect(() => load({ ENCRYPTION_KEY: "cd".repeat(32) })).toThrow("not both");
  expect((await refusal((await addPerson(site, "CON1")).query("doctor.examine"))).status).toBe(403);
});

test("with a SECRETS_FILE, the commands name each step of a rotation, and those steps work", async () => {
  const SECRETS_FILE = join(site.folder, "secrets");
  const keep = (...args) =>
    execFileSync("deploy/bollard-secrets", args, {
      env: { ...process.env, BOLLARD_SECRETS: SECRETS_FILE },
      stdio: "pipe",
    });
  const follow = (advice) => keep(.../`bollard-secrets (.+?)`/.exec(advice)[1].split(" "));
  const file = await admin.upload(await addDocument(admin), "fender schedule");
  const old = saved().ENCRYPTION_KEY;
  keep("init", site.env.ENV_FILE);
  // A running server follows ENV_FILE, which saves this test the restarts.
  writeFileSync(site.env.ENV_FILE, `SECRETS_FILE=${SECRETS_FILE}\n`);

  follow((await bollard(["keys", "rotate"])).stderr);
  follow((await bollard(["keys", "rotate"])).stdout);
  follow((await bollard(["keys", "rotate-jwt"])).stderr);
  expect(readFileSync(SECRETS_FILE, "utf8")).not.toContain(old);
  expect(readEnvFile(SECRETS_FILE)).toHaveProperty("JWT_REFRESH_SECRET_PREVIOUS");
  expect(saved()).toEqual({ SECRETS_FILE });
  expect(await columnsUnder(keyIdOf(old))).toEqual([]);
  expect(String(await admin.download(file.id))).toBe("fender schedule");
});
