import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { settingDefinitions } from "@/server/platform/settings/definitions";
import { loadSettings, unknownSettings } from "@/server/platform/settings/load-settings";

const folder = mkdtempSync(join(tmpdir(), "bollard-settings-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

function load(environment, file = "") {
  const ENV_FILE = join(folder, ".env");
  writeFileSync(ENV_FILE, file);
  return loadSettings({ ENV_FILE, ...environment });
}

test("a choice among words takes any case", () => {
  expect(
    load({}, "LOG_LEVEL=INFO\nREQUIRE_SECOND_FACTOR=Everyone\nPASSWORD_RULE=LENGTH\nALERTS_OFF=Virus; Spraying"),
  ).toMatchObject({
    LOG_LEVEL: "info",
    REQUIRE_SECOND_FACTOR: "everyone",
    PASSWORD_RULE: "length",
    ALERTS_OFF: ["virus", "spraying"],
  });
  expect(() => load({ LOG_LEVEL: "LOUD" })).toThrow("LOG_LEVEL must be debug");
});

test("docs/operations/settings.md has a row for each setting and for no other, with its default", () => {
  const page = readFileSync("docs/operations/settings.md", "utf8");
  const rows = [...page.matchAll(/^\| `([A-Z0-9_]+)` \| (.*?) \|/gm)];
  expect(rows.map(([, name]) => name).sort()).toEqual([...Object.keys(settingDefinitions.shape), "ENV_FILE"].sort());
  const defaults = settingDefinitions.parse({});
  for (const [, name, documented] of rows) {
    if (["number", "boolean"].includes(typeof defaults[name])) expect(documented, name).toBe(`\`${defaults[name]}\``);
  }
});

test("what a library later puts into the environment does not hide the file", () => {
  const environment = { ENV_FILE: join(folder, ".env") };
  writeFileSync(environment.ENV_FILE, `JWT_SECRET=${"a".repeat(64)}`);
  const settings = loadSettings(environment);
  Object.assign(environment, { JWT_SECRET: "b".repeat(64) });
  writeFileSync(environment.ENV_FILE, `JWT_SECRET=${"c".repeat(64)}`);
  expect(settings.reread().JWT_SECRET).toBe("c".repeat(64));
});

test("the environment wins over the file, an empty value counts as none, and the addresses follow the port", () => {
  expect(load({ PORT: "8443", HOST: "" }, "PORT=1\nHOST=::1\nLOG_LEVEL=")).toMatchObject({
    HOST: "::1",
    LOG_LEVEL: "info",
    PUBLIC_URL: "https://localhost:8443",
    FRONTEND_URL: "https://localhost:8443",
  });
});

test("~ in a path is the home folder", () => {
  expect(load({}, "DATA_DIR=~/vault").DATA_DIR).toBe(join(homedir(), "vault"));
});

test("banned words are parted by commas or semicolons, and may hold a space", () => {
  const { PASSWORD_BANNED_WORDS } = load({}, "PASSWORD_BANNED_WORDS=port; harbour, Laem Chabang;");
  expect(PASSWORD_BANNED_WORDS).toEqual(["port", "harbour", "Laem Chabang"]);
});

test("a misspelt name is pointed out", () => {
  expect(unknownSettings(load({}, "PORT=1\nDATABSE_URL=x"))).toEqual(["DATABSE_URL"]);
});

test("the first administrator's password can be taken out and the name left in", () => {
  expect(load({}, "ADMIN_USERNAME=admin\nADMIN_PASSWORD=").ADMIN_USERNAME).toBe("admin");
});

test("a machine that names no time zone is on UTC", () => {
  vi.stubEnv("TZ", "");
  expect(load({}).TIME_ZONE).toBe("UTC");
});

test.each([
  { PORT: "65536" },
  { MAX_FILE_BYTES: "2GB" },
  { PUBLIC_URL: "http://secret.example.com" },
  { PUBLIC_URL: "https://example.com/secret" },
  { DATABASE_URL: "postgres://app:secret@localhost/bollard" },
  { DATABASE_URL: "mysql://app:secret@localhost" },
  { DATABASE_URL: "mysql://app:secret%@localhost/bollard" },
  { DATABASE_URL: "mysql://app:secret#1@localhost/bollard" },
  { ENCRYPTION_KEY: "secret" },
  { JWT_SECRET: "secret" },
  { JWT_SECRET: "secret".repeat(6), JWT_REFRESH_SECRET: "secret".repeat(6) },
  { TLS_KEY_FILE: "key.pem" },
  { ADMIN_PASSWORD: "secret" },
  { BEHIND_TLS_PROXY: "true" },
  { TIME_ZONE: "Bangkok" },
  { TRUSTED_PROXIES: "10.0.0.0/33" },
])("%j is refused in one line that names the setting and quotes no secret", (environment) => {
  expect(() => load(environment)).toThrow(new RegExp(`^${Object.keys(environment)[0]} (?!.*secret).*$`));
});
