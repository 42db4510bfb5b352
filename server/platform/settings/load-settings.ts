import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import type { z } from "zod";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { settingDefinitions } from "./definitions";
import { readEnvFile, readText } from "./env-file";
import { generatedSecrets, isSecret, type SecretName } from "./secret-names";
import { requireStrictChoices, withStrictDefaults } from "./strict";

export type Environment = Record<string, string | undefined>;
export type Settings = z.output<typeof settingDefinitions> & {
  ENV_FILE: string;
  PUBLIC_URL: string;
  FRONTEND_URL: string;
  FILES_DIR: string;
  /** The secrets that ENV_FILE does not hold itself: for each, "the environment" or its file's path. */
  heldOutside: Partial<Record<SecretName, string>>;
  /** From the same environment, and from the files as they are now. */
  reread(): Settings;
};

/** ADMIN_USERNAME may stand alone: its password is best removed once the account exists. */
const needs = [
  ["TLS_CERT_FILE", "TLS_KEY_FILE"],
  ["TLS_KEY_FILE", "TLS_CERT_FILE"],
  ["ADMIN_PASSWORD", "ADMIN_USERNAME"],
  ["OIDC_ISSUER", "OIDC_CLIENT_ID"],
  ["OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"],
  ["OIDC_CLIENT_SECRET", "OIDC_ISSUER"],
  ["DATABASE_ADMIN_URL", "DATABASE_URL"],
  ["DATABASE_CERT_FILE", "DATABASE_KEY_FILE"],
  ["DATABASE_KEY_FILE", "DATABASE_CERT_FILE"],
  ["DATABASE_CERT_FILE", "DATABASE_URL"],
  ["SMTP_OAUTH_TOKEN_URL", "SMTP_OAUTH_CLIENT_ID"],
  ["SMTP_OAUTH_CLIENT_ID", "SMTP_OAUTH_CLIENT_SECRET"],
  ["SMTP_OAUTH_CLIENT_SECRET", "SMTP_OAUTH_TOKEN_URL"],
  ["SMTP_OAUTH_REFRESH_TOKEN", "SMTP_OAUTH_TOKEN_URL"],
  ["BACKUP_DIR", "BACKUP_RECIPIENT"],
  ["S3_ENDPOINT", "S3_BUCKET"],
  ["S3_BUCKET", "S3_ACCESS_KEY_ID"],
  ["S3_BUCKET", "S3_SECRET_ACCESS_KEY"],
  ["ALERT_WEBHOOK_URL", "ALERT_WEBHOOK_SECRET"],
  ["WEBHOOK_EVENTS", "ALERT_WEBHOOK_URL"],
] as const;

/** No shell reads ENV_FILE, so `~/vault` would otherwise make a folder named `~`. */
function toPath(typed: string): string {
  return resolve(typed.replace(/^~(?=\/|$)/, homedir));
}

/** Names in ENV_FILE that are no setting: misspelt, or meant for another program. */
export function unknownSettings({ ENV_FILE }: Settings): string[] {
  return Object.keys(readEnvFile(ENV_FILE)).filter(
    (name) => !(name in settingDefinitions.shape) && !isSecret(name.replace(/_FILE$/, "")),
  );
}

/** Settings, and where they are unless that is ENV_FILE. */
type Source = [values: Environment, place?: string];

function readSecretsFile(path: string): Source {
  if (!existsSync(path))
    throw new OperatorError(`SECRETS_FILE ${path} does not exist, or is out of this user's reach.`);
  const values = readEnvFile(path, "SECRETS_FILE");
  const stray = Object.keys(values).find((name) => !isSecret(name));
  if (stray) throw new OperatorError(`SECRETS_FILE ${path} holds ${stray}, which is not one of Bollard's secrets.`);
  return [values, path];
}

/** A setting's value, and for a secret from outside ENV_FILE, where it is. */
function lookUp(name: string, sources: Source[]): [value?: string, outside?: string] {
  for (const [source, place] of sources) {
    const path = isSecret(name) && source[`${name}_FILE`];
    if (path && source[name]) throw new OperatorError(`Set ${name} or ${name}_FILE, not both.`);
    if (source[name]) return [source[name], place];
    if (!path) continue;
    const value = readText(toPath(path), `${name}_FILE`).trim();
    // Taken for none, an empty file would have a new key generated.
    if (!value && !name.endsWith("_PREVIOUS")) throw new OperatorError(`${name}_FILE ${path} is empty.`);
    return [value || undefined, toPath(path)];
  }
  return [];
}

/** The environment wins over SECRETS_FILE, that over ENV_FILE, and an empty value counts as none. Errors never quote a value. */
export function loadSettings(live: Environment, earlier?: { text: string; settings: Settings }): Settings {
  // A copy: in development Next adds the checkout's .env to `process.env`, where it would win at the next reread.
  const environment = { ...live };
  const ENV_FILE = toPath(environment.ENV_FILE || "./.env");
  const file = readEnvFile(ENV_FILE);
  const secretsFile = environment.SECRETS_FILE || file.SECRETS_FILE;
  const secrets = secretsFile ? [readSecretsFile(toPath(secretsFile))] : [];
  const sources: Source[] = [[environment, "the environment"], ...secrets, [file]];
  const found = Object.keys(settingDefinitions.shape).map((name) => [name, ...lookUp(name, sources)] as const);
  // Secrets are read again many times a second, and checking every setting takes far longer than reading them.
  const text = JSON.stringify(found);
  if (text === earlier?.text) return earlier.settings;
  const given = Object.fromEntries(found.map(([name, value]) => [name, value]));
  const heldOutside = Object.fromEntries(
    found.flatMap(([name, , outside]) => (outside && isSecret(name) ? [[name, outside]] : [])),
  );
  const parsed = settingDefinitions.safeParse(withStrictDefaults(given));
  if (!parsed.success) {
    const problems = parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}.`);
    throw new OperatorError(problems.join(" "));
  }
  const settings = parsed.data;
  for (const [first, second] of needs) {
    if (settings[first] && !settings[second]) throw new OperatorError(`${first} needs ${second}.`);
  }
  if (settings.SMTP_OAUTH_TOKEN_URL && !(settings.SMTP_URL && new URL(settings.SMTP_URL).username))
    throw new OperatorError(
      "SMTP_OAUTH_TOKEN_URL needs SMTP_URL, with the mailbox as its user: smtp://docs%40example.com@host:587.",
    );
  if (settings.STRICT_ASVS) requireStrictChoices(settings);
  // Else it would be generated into ENV_FILE, in clear.
  const lacking = secretsFile && generatedSecrets.find((name) => !settings[name]);
  if (lacking) throw new OperatorError(`SECRETS_FILE ${secretsFile} holds no ${lacking}.`);
  if (settings.JWT_SECRET && settings.JWT_SECRET === settings.JWT_REFRESH_SECRET) {
    throw new OperatorError("JWT_SECRET and JWT_REFRESH_SECRET must differ.");
  }
  if (settings.BEHIND_TLS_PROXY && !(given.TRUSTED_PROXIES && given.PUBLIC_URL)) {
    throw new OperatorError("BEHIND_TLS_PROXY needs TRUSTED_PROXIES and PUBLIC_URL.");
  }
  const PUBLIC_URL = settings.PUBLIC_URL ?? new URL(`https://localhost:${settings.PORT}`).origin;
  const FRONTEND_URL = settings.FRONTEND_URL ?? PUBLIC_URL;
  for (const name of [
    "DATA_DIR",
    "SECRETS_FILE",
    "FILES_DIR",
    "BACKUP_DIR",
    "TLS_CERT_FILE",
    "TLS_KEY_FILE",
    "DATABASE_CA_FILE",
    "DATABASE_CERT_FILE",
    "DATABASE_KEY_FILE",
    "PASSWORD_LIST_FILE",
    "NODE_EXTRA_CA_CERTS",
  ] as const) {
    const typed = settings[name];
    if (typed) settings[name] = toPath(typed);
  }
  if (settings.PASSWORD_LIST_FILE && !existsSync(settings.PASSWORD_LIST_FILE))
    throw new OperatorError(`PASSWORD_LIST_FILE ${settings.PASSWORD_LIST_FILE} does not exist.`);
  const FILES_DIR = settings.FILES_DIR ?? join(settings.DATA_DIR, "files");
  const loaded: Settings = {
    ...settings,
    ENV_FILE,
    PUBLIC_URL,
    FRONTEND_URL,
    FILES_DIR,
    heldOutside,
    reread: () => loadSettings(environment, { text, settings: loaded }),
  };
  return loaded;
}
