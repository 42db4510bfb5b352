import { z } from "zod";
import { ruleNames } from "@/domain/alert-rules";
import { webhookEventNames } from "@/domain/webhook-events";
import { parseTrustedProxies } from "@/server/platform/http/client-address";
import { acceptedTypes } from "./accepted-types";
import { clamdAddress } from "./clamd-address";

function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, error).transform(Number).pipe(z.number().min(min, error).max(max, error));
}

const oneOf = <const T extends readonly [string, ...string[]]>(
  choices: T,
  error: string,
): z.ZodType<T[number], string> => z.string().toLowerCase().pipe(z.enum(choices, error));

const flag = z.stringbool({ error: "must be true or false" });
const secret = z.string().min(32, "must have 32 characters or more");

const masterKey = z.string().regex(/^[0-9a-f]{64}$/i, "must be 64 hex digits");

function listOf(item: z.ZodString): z.ZodType<string[], string | undefined> {
  return z
    .string()
    .transform((list) =>
      list
        .split(/[,\n]/)
        .map((each) => each.trim())
        .filter(Boolean),
    )
    .pipe(z.array(item))
    .prefault("");
}

const origin = z
  .url({ protocol: /^https?$/, error: "must be an address such as https://docs.example.com", abort: true })
  .refine((text) => new URL(text).href === `${new URL(text).origin}/`, "must have no path, query or user name")
  .transform((text) => new URL(text).origin);

function isTimeZone(zone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone: zone }));
  } catch {
    return false;
  }
}

/** With an empty or unknown TZ, the machine names no zone, or one that nothing accepts. */
function machineTimeZone(): string {
  const { timeZone: zone } = Intl.DateTimeFormat().resolvedOptions();
  return zone && isTimeZone(zone) ? zone : "UTC";
}

const timeZone = z.string().refine(isTimeZone, "must be a time zone such as Asia/Bangkok");

function isDecodable(text: string): boolean {
  try {
    return Boolean(decodeURIComponent(text));
  } catch {
    return false;
  }
}

const DATABASE_URL_FORM =
  "must look like mysql://user:password@host/database, with any % # / ? in the password percent-encoded";
const databaseUrl = z
  .url({ protocol: /^(mysql|mariadb)$/, error: DATABASE_URL_FORM, abort: true })
  .refine((text) => /^\/[^/]+$/.test(new URL(text).pathname) && isDecodable(text), DATABASE_URL_FORM);

const proxies = z.string().transform((list, check) => {
  try {
    return parseTrustedProxies(list);
  } catch (error) {
    check.addIssue(`is not a list of addresses or CIDR ranges (${(error as Error).message})`);
    return z.NEVER;
  }
});

/** What is sent to it, or trusted from it, must not cross a network in clear. */
const secureUrl = z
  .url({ protocol: /^https?$/, error: "must be an address that begins with https://", abort: true })
  .refine(
    (text) => /^(https:|http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$)/.test(new URL(text).origin),
    "must begin with https://",
  )
  .refine((text) => !new URL(text).username, "must have no user name");

const rules = z
  .string()
  .transform((list) =>
    list
      .toLowerCase()
      .split(/[\s,;]+/)
      .filter(Boolean),
  )
  .pipe(z.array(z.enum(ruleNames, `must list some of ${ruleNames.join(", ")}`)));

const events = z
  .string()
  .transform((list): string[] => list.toLowerCase().match(/[^\s,;]+/g) ?? [])
  .pipe(z.array(z.enum(webhookEventNames, `must list some of ${webhookEventNames.join(", ")}`)));

/** Every setting, with its rule and default. docs/operations/settings.md explains each; a test keeps the two alike. */
export const settingDefinitions = z.object({
  STRICT_ASVS: flag.default(false),
  DATA_DIR: z.string().default("./data"),
  HOST: z.string().default("127.0.0.1"),
  PORT: wholeNumber(1, 65535).default(3443),
  PUBLIC_URL: origin.refine((url) => url.startsWith("https:"), "must begin with https://").optional(),
  FRONTEND_URL: origin.optional(),
  DATABASE_URL: databaseUrl.optional(),
  DATABASE_ADMIN_URL: databaseUrl.optional(),
  SECRETS_FILE: z.string().optional(),
  JWT_SECRET: secret.optional(),
  JWT_REFRESH_SECRET: secret.optional(),
  ENCRYPTION_KEY: masterKey.optional(),
  JWT_SECRET_PREVIOUS: listOf(secret),
  JWT_REFRESH_SECRET_PREVIOUS: listOf(secret),
  ENCRYPTION_KEY_PREVIOUS: listOf(masterKey),
  DATABASE_TLS: flag.default(false),
  DATABASE_CA_FILE: z.string().optional(),
  DATABASE_CERT_FILE: z.string().optional(),
  DATABASE_KEY_FILE: z.string().optional(),
  REDIS_URL: z
    .url({ protocol: /^rediss?$/, error: "must look like redis://host:6379, or rediss:// for TLS" })
    .optional(),
  FILES_DIR: z.string().optional(),
  S3_BUCKET: z.string().optional(),
  S3_ENDPOINT: z.url({ protocol: /^https?$/, error: "must be an address such as https://s3.example.com" }).optional(),
  S3_REGION: z.string().default("us-east-1"),
  S3_ACCESS_KEY_ID: z.string().optional(),
  S3_SECRET_ACCESS_KEY: z.string().optional(),
  BACKUP_DIR: z.string().optional(),
  BACKUP_RECIPIENT: z
    .string()
    .regex(/^age1[a-z0-9]{58,}([\s,]+age1[a-z0-9]{58,})*$/, "must be an age public key, which begins with age1")
    .optional(),
  BACKUP_EVERY_HOURS: wholeNumber(1, 8760).default(24),
  BACKUP_KEEP: wholeNumber(1, 10_000).default(30),
  SHUTDOWN_SECONDS: wholeNumber(0, 3600).default(8),
  TLS_CERT_FILE: z.string().optional(),
  TLS_KEY_FILE: z.string().optional(),
  NODE_EXTRA_CA_CERTS: z.string().optional(),
  BEHIND_TLS_PROXY: flag.default(false),
  TRUSTED_PROXIES: proxies.prefault(""),
  ADMIN_USERNAME: z.string().optional(),
  ADMIN_PASSWORD: z.string().optional(),
  TIME_ZONE: timeZone.default(machineTimeZone),
  LOG_LEVEL: oneOf(["debug", "info", "warn", "error", "silent"], "must be debug, info, warn, error or silent").default(
    "info",
  ),
  SESSION_IDLE_MINUTES: wholeNumber(1, 10_080).default(15),
  ALLOW_KEEP_SIGNED_IN: flag.default(true),
  REQUIRE_SECOND_FACTOR: oneOf(
    ["nobody", "administrators", "everyone"],
    "must be nobody, administrators or everyone",
  ).default("nobody"),
  OIDC_ISSUER: secureUrl.optional(),
  OIDC_CLIENT_ID: z.string().optional(),
  OIDC_CLIENT_SECRET: z.string().optional(),
  OIDC_NAME: z.string().max(40, "must have 40 characters or fewer").default("SSO"),
  PASSWORD_RULE: oneOf(["characters", "length"], "must be characters or length").default("characters"),
  PASSWORD_BANNED_WORDS: z
    .string()
    .transform((list) =>
      list
        .split(/[,;\n]/)
        .map((word) => word.trim())
        .filter(Boolean),
    )
    .refine(
      (words) => words.every((word) => word.length >= 3),
      "must list words of 3 characters or more, between commas or semicolons",
    )
    .prefault(""),
  PASSWORD_LIST_FILE: z.string().optional(),
  PASSWORD_MAX_AGE_DAYS: wholeNumber(0, 3650).default(0),
  RATE_LIMIT_PER_MINUTE: wholeNumber(1, 1e9).default(1200),
  SIGN_IN_FAILURES_PER_ADDRESS: wholeNumber(5, 1e9).default(300),
  ACCEPTED_FILE_TYPES: acceptedTypes,
  CLAMD_URL: clamdAddress.optional(),
  // The uploader's connection is silent meanwhile, and is dropped after two minutes of that.
  CLAMD_TIMEOUT_SECONDS: wholeNumber(1, 100).default(60),
  OCR: flag.default(true),
  OCR_LANGUAGES: z
    .string()
    .regex(/^[a-z]{3}(_[a-z]+)*([+,\s]+[a-z]{3}(_[a-z]+)*)*$/, "must be tesseract's language codes, such as tha+eng")
    .transform((list) => [...new Set(list.split(/[+,\s]+/))])
    .prefault("tha+eng"),
  OCR_NICENESS: wholeNumber(0, 19).default(19),
  MAX_FILE_BYTES: wholeNumber(1, 2 ** 40).default(2 ** 31),
  MAX_JSON_BYTES: wholeNumber(1024, 2 ** 26).default(2 ** 20),
  MAX_BATCH_CALLS: wholeNumber(10, 1000).default(50),
  MAX_PAGE_ROWS: wholeNumber(50, 10_000).default(200),
  MAX_SEARCH_MS: wholeNumber(1, 60_000).default(3000),
  MAX_EXTRACT_SECONDS: wholeNumber(1, 3600).default(120),
  MAX_EXTRACT_MEMORY_BYTES: wholeNumber(2 ** 28, 2 ** 34).default(2 ** 30),
  MAX_EXTRACT_BYTES: wholeNumber(1024, 2 ** 31).default(2 ** 28),
  MAX_EXTRACT_CHARACTERS: wholeNumber(1000, 2 ** 28).default(20_000_000),
  MAX_EXTRACT_TERMS: wholeNumber(100, 1_000_000).default(200_000),
  MAX_OCR_SECONDS: wholeNumber(1, 3600).default(180),
  MAX_OCR_PAGES: wholeNumber(1, 20_000).default(2000),
  MAX_IMPORT_ROWS: wholeNumber(1, 1_000_000).default(200_000),
  MAX_IMPORT_BYTES: wholeNumber(1024, 2 ** 28).default(2 ** 26),
  MAX_UPLOADS_AT_ONCE: wholeNumber(4, 10_000).default(256),
  MAX_EXPORTS_AT_ONCE: wholeNumber(1, 1000).default(8),
  MAX_IMPORTS_AT_ONCE: wholeNumber(2, 1000).default(4),
  // Twice the 128 streams that nginx, with HTTP/2, lets one browser have open.
  MAX_DOWNLOADS_AT_ONCE: wholeNumber(1, 10_000).default(256),
  MAX_VERIFICATIONS_AT_ONCE: wholeNumber(1, 100).default(4),
  MAX_QUEUE_MS: wholeNumber(1, 600_000).default(100),
  STORAGE_QUOTA_BYTES: wholeNumber(1, 2 ** 50).optional(),
  ALERT_WINDOW_MINUTES: wholeNumber(1, 1440).default(10),
  ALERT_FAILURES_PER_ACCOUNT: wholeNumber(1, 10_000).default(5),
  ALERT_ACCOUNTS_PER_ADDRESS: wholeNumber(1, 10_000).default(10),
  ALERT_FAILURES_BEFORE_SUCCESS: wholeNumber(1, 10_000).default(4),
  ALERT_DOWNLOADS_PER_USER: wholeNumber(1, 10_000).default(100),
  ALERTS_OFF: rules.prefault(""),
  ALERT_WEBHOOK_URL: secureUrl.optional(),
  ALERT_WEBHOOK_SECRET: z
    .string()
    .regex(
      /^(whsec_)?(?:[A-Za-z0-9+/]{4}){8,}(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/,
      "must be 24 bytes or more in base64, as `openssl rand -base64 32` prints",
    )
    .optional(),
  WEBHOOK_EVENTS: events.optional(),
  WEBHOOK_NAMES: flag.default(false),
  METRICS_TOKEN: secret.optional(),
  DORMANT_DAYS: wholeNumber(1, 3650).default(90),
  SMTP_URL: z.url({ protocol: /^smtps?$/, error: "must look like smtp://user:password@host:587" }).optional(),
  SMTP_OAUTH_TOKEN_URL: secureUrl.optional(),
  SMTP_OAUTH_CLIENT_ID: z.string().optional(),
  SMTP_OAUTH_CLIENT_SECRET: z.string().optional(),
  SMTP_OAUTH_REFRESH_TOKEN: z.string().optional(),
  SMTP_OAUTH_SCOPE: z.string().optional(),
  MAIL_FROM: z
    .string()
    .regex(/^[^\r\n]+@[^\r\n]+$/, "must be an email address")
    .optional(),
});
