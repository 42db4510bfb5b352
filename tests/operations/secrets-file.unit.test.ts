import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeEach, expect, test } from "vitest";
import { disksBeneath, isInMemory } from "@/server/operations/doctor/disks";
import { checkKeyPlace } from "@/server/operations/doctor/key-place";
import { loadSettings } from "@/server/platform/settings/load-settings";

const KEY = "ab".repeat(32);
// systemd refuses to keep its key in memory, where the scratch folders are.
const HOST_KEY = `/var/tmp/bollard-host-key-${randomUUID()}`;
afterAll(() => rmSync(HOST_KEY, { force: true }));

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "bollard-secrets-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

const at = (...path) => join(folder, ...path);
const load = (more) => loadSettings({ ENV_FILE: at("env"), DATA_DIR: folder, SECRETS_FILE: at("secrets"), ...more });
const findings = async (more) => (await checkKeyPlace({ settings: load(more) })).map(({ name }) => name);

function keep(args, { file = "secrets", input = "" } = {}) {
  const env = { ...process.env, BOLLARD_SECRETS: at(file), SYSTEMD_CREDENTIAL_SECRET: HOST_KEY };
  return spawnSync("deploy/bollard-secrets", args, { env, input, encoding: "utf8" });
}

test("bollard-secrets makes secrets that Bollard reads, and neither overwrites nor drops the master key", () => {
  expect(keep(["init"]).status).toBe(0);
  const first = load();
  expect(new Set([first.ENCRYPTION_KEY, first.JWT_SECRET, first.JWT_REFRESH_SECRET]).size).toBe(3);
  expect(statSync(at("secrets")).mode & 0o777).toBe(0o400);
  for (const args of [
    ["init"],
    ["unset", "ENCRYPTION_KEY"],
    ["set", "ENCRYPTION_KEY"],
    ["unset", ".*"],
    ["renew", "X"],
  ])
    expect(keep(args, { input: KEY }).status, args.join(" ")).toBe(1);
  expect(load().ENCRYPTION_KEY).toBe(first.ENCRYPTION_KEY);

  const SMTP_URL = "smtp://vault:a$b&c@localhost:25/#x";
  keep(["set", "SMTP_URL"], { input: SMTP_URL });
  keep(["renew", "ENCRYPTION_KEY"]);
  const second = load().ENCRYPTION_KEY;
  keep(["renew", "ENCRYPTION_KEY"]);
  expect(load()).toMatchObject({ SMTP_URL, ENCRYPTION_KEY_PREVIOUS: [second, first.ENCRYPTION_KEY] });
  keep(["unset", "ENCRYPTION_KEY_PREVIOUS"]);
  expect(load()).toMatchObject({ JWT_SECRET: first.JWT_SECRET, ENCRYPTION_KEY_PREVIOUS: [] });
});

test("the keys of an ENV_FILE move over, and the doctor notices the copy that is left", async () => {
  writeFileSync(at("env"), "PORT=1\n");
  expect(keep(["init", at("env")]).stderr).toContain("holds no ENCRYPTION_KEY");
  writeFileSync(at("env"), `PORT=1\r\nexport ENCRYPTION_KEY = "${KEY}" # ours\r\nJWT_SECRET=\r\n`);
  keep(["init", at("env")]);
  expect(load()).toMatchObject({ PORT: 1, ENCRYPTION_KEY: KEY, heldOutside: { ENCRYPTION_KEY: at("secrets") } });
  expect(await findings()).toEqual(["keyBesideData", "keyLeftBehind"]);
  writeFileSync(at("env"), "PORT=1\n");
  expect(await findings({ DATA_DIR: "/proc" })).toEqual([isInMemory(folder) ? "keyInMemory" : "keyApart"]);
});

test("a SECRETS_FILE that is missing, lacks a secret or holds something else stops the start", () => {
  expect(load).toThrow(/^SECRETS_FILE .* does not exist/);
  writeFileSync(at("secrets"), `ENCRYPTION_KEY=${KEY}\n`);
  expect(load).toThrow("holds no JWT_SECRET");
  writeFileSync(at("secrets"), "PORT=1\n");
  expect(load).toThrow("holds PORT");
});

test("a credential is encrypted by systemd, and the doctor judges it by where the key to it lies", async ({ skip }) => {
  const env = { ...process.env, SYSTEMD_CREDENTIAL_SECRET: HOST_KEY };
  if (spawnSync("systemd-creds", ["encrypt", "--name=x", "-", "-"], { env, input: "x" }).status !== 0)
    skip("systemd-creds cannot encrypt here");
  expect(keep(["init"], { file: "secrets.cred" }).status).toBe(0);
  expect(keep(["renew", "JWT_SECRET"], { file: "secrets.cred" }).status).toBe(0);
  writeFileSync(at("secrets"), keep(["show"], { file: "secrets.cred" }).stdout, { mode: 0o400 });
  expect(load().JWT_SECRET_PREVIOUS).toHaveLength(1);
  expect(atob(readFileSync(at("secrets.cred"), "ascii"))).not.toContain(load().ENCRYPTION_KEY);
  if (isInMemory(folder))
    expect((await findings({ DATA_DIR: "/var/lib/systemd" }))[0]).toMatch(/^(hostKeyBesideData|keyInTpm)$/);
});

test.for([
  ["93a894094874449090caf2fc93cab553", "keyInTpm"],
  ["5a1c6a86df9d4096b1d5a65e0862f19a", "hostKeyApart"],
  ["058469daf6f54324800549da0f8ea2fb", "keyBindingUnknown"],
])("a credential that begins with %s is reported as %s", async ([id, finding], { skip }) => {
  if (!isInMemory(folder)) skip("the scratch folder is not in memory, as a decrypted credential is");
  keep(["init"]);
  writeFileSync(at("secrets.cred"), Buffer.from(`${id}20000000`, "hex").toString("base64"));
  expect(await findings()).toEqual([finding]);
});

test("a partition, and a logical volume on another, are one disk", () => {
  for (const path of ["sda/sda1", "sda/sda2", "dm-0/slaves", "sdb/slaves"]) mkdirSync(at(path), { recursive: true });
  for (const name of ["sda1", "sda2"]) writeFileSync(at("sda", name, "partition"), "1");
  symlinkSync(at("sda/sda2"), at("dm-0/slaves/sda2"));
  expect(["sda/sda1", "dm-0", "sdb"].flatMap((device) => disksBeneath(at(device)))).toEqual(
    ["sda", "sda", "sdb"].map((disk) => at(disk)),
  );
});
