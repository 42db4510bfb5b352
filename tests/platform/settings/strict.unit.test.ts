import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "selfsigned";
import { afterAll, expect, test } from "vitest";
import { loadCertificate } from "@/server/entry/https/certificate";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { strictSettings } from "@/tests/support/strict";

const { folder, settings } = await strictSettings();
afterAll(() => rmSync(folder, { recursive: true }));

const load = (more) => loadSettings({ ENV_FILE: join(folder, "none"), ...settings, ...more });
const database = { DATABASE_URL: "mysql://app@db/bollard", DATABASE_ADMIN_URL: "mysql://owner@db/bollard" };

test("STRICT_ASVS makes the strict choices, and without it none is made", () => {
  const choices = (loaded) => [
    loaded.PASSWORD_RULE,
    loaded.REQUIRE_SECOND_FACTOR,
    loaded.ALLOW_KEEP_SIGNED_IN,
    ["pdf", "ifc", "zip", "ifczip"].filter((extension) => loaded.ACCEPTED_FILE_TYPES.extensions.has(extension)).join(),
  ];
  expect(choices(load())).toEqual(["length", "everyone", false, "pdf,ifc"]);
  expect(choices(load({ STRICT_ASVS: "false" }))).toEqual(["characters", "nobody", true, "pdf,ifc,zip,ifczip"]);
});

test("a database on a socket needs no authority, and one on the network is taken with one", () => {
  const onSocket = Object.entries(database).map(([name, url]) => [name, `${url}?socketPath=/run/db.sock`]);
  expect(load(Object.fromEntries(onSocket)).STRICT_ASVS).toBe(true);
  expect(load({ ...database, DATABASE_CA_FILE: "ca.pem" }).STRICT_ASVS).toBe(true);
});

const bucket = { S3_BUCKET: "vault", S3_ACCESS_KEY_ID: "id", S3_SECRET_ACCESS_KEY: "key" };

test.each([
  { PASSWORD_RULE: "characters" },
  { PASSWORD_MAX_AGE_DAYS: "90" },
  { PASSWORD_BANNED_WORDS: "" },
  { PASSWORD_LIST_FILE: "" },
  { REQUIRE_SECOND_FACTOR: "administrators" },
  { ALLOW_KEEP_SIGNED_IN: "true" },
  { SESSION_IDLE_MINUTES: "61" },
  { ACCEPTED_FILE_TYPES: "*" },
  { ACCEPTED_FILE_TYPES: "pdf, zip" },
  { ACCEPTED_FILE_TYPES: "ifc" },
  { ACCEPTED_FILE_TYPES: "pdf, .rvt" },
  { CLAMD_URL: "" },
  { CLAMD_URL: "tcp://127.0.0.1:3310" },
  { TLS_CERT_FILE: "", TLS_KEY_FILE: "" },
  { DATABASE_CA_FILE: "", ...database },
  { DATABASE_ADMIN_URL: "", DATABASE_URL: database.DATABASE_URL, DATABASE_CA_FILE: "ca.pem" },
  { REDIS_URL: "redis://cache" },
  { S3_ENDPOINT: "http://store", ...bucket },
])("%j is refused by name beside STRICT_ASVS, and taken without it", (weaker) => {
  expect(() => load(weaker)).toThrow(new RegExp(`^STRICT_ASVS needs ${Object.keys(weaker)[0]}[^;]*$`));
  expect(load({ ...weaker, STRICT_ASVS: "" }).STRICT_ASVS).toBe(false);
});

test("all that is missing is named at once, as is a list that is not there", () => {
  expect(() => loadSettings({ ENV_FILE: join(folder, "none"), STRICT_ASVS: "yes" })).toThrow(
    /PASSWORD_BANNED_WORDS.*; PASSWORD_LIST_FILE.*; CLAMD_URL.*; TLS_CERT_FILE/,
  );
  expect(() => load({ PASSWORD_LIST_FILE: join(folder, "none") })).toThrow(/^PASSWORD_LIST_FILE .* does not exist/);
});

test("a certificate on 2,048 bits of RSA is refused under STRICT_ASVS", async () => {
  const made = await generate([{ name: "commonName", value: "localhost" }], { keySize: 2048, algorithm: "sha256" });
  const pair = { TLS_CERT_FILE: join(folder, "rsa.pem"), TLS_KEY_FILE: join(folder, "rsa.key") };
  writeFileSync(pair.TLS_CERT_FILE, made.cert);
  writeFileSync(pair.TLS_KEY_FILE, made.private);
  await expect(loadCertificate(load(pair))).rejects.toThrow("3072 bits");
  expect((await loadCertificate(load({ ...pair, STRICT_ASVS: "" }))).cert).toBe(made.cert);
});
