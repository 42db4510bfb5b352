import type { z } from "zod";
import { formatGroups, formats } from "@/domain/files/formats";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { settingDefinitions } from "./definitions";

type Parsed = z.output<typeof settingDefinitions>;
type Given = Record<string, string | undefined>;

const usesNetwork = (...urls: (string | undefined)[]): boolean =>
  urls.some((url) => url && !new URL(url).searchParams.get("socketPath"));

/** An archive is left out because the files in it are not checked against their names. */
const isChecked = (extension: string): boolean => formats.has(extension) && !formats.get(extension)?.zip;

const checkedTypes = Object.entries(formatGroups).flatMap(([name, group]) => {
  const checked = Object.keys(group).filter(isChecked);
  return checked.length === Object.keys(group).length ? name : checked.map((extension) => `.${extension}`);
});

/** Under STRICT_ASVS these take the place of the usual defaults. */
export function withStrictDefaults(given: Given): Given {
  if (!settingDefinitions.shape.STRICT_ASVS.safeParse(given.STRICT_ASVS).data) return given;
  const strict = {
    PASSWORD_RULE: "length",
    REQUIRE_SECOND_FACTOR: "everyone",
    ALLOW_KEEP_SIGNED_IN: "false",
    ACCEPTED_FILE_TYPES: checkedTypes.join(", "),
  };
  return { ...given, ...Object.fromEntries(Object.entries(strict).filter(([name]) => !given[name])) };
}

const demands: Record<string, (settings: Parsed) => unknown> = {
  "PASSWORD_RULE=length": (s) => s.PASSWORD_RULE === "length",
  "PASSWORD_MAX_AGE_DAYS=0": (s) => s.PASSWORD_MAX_AGE_DAYS === 0,
  "PASSWORD_BANNED_WORDS, with the names of your companies and projects": (s) => s.PASSWORD_BANNED_WORDS.length > 0,
  // The list that comes with Bollard has only 41 passwords of 15 characters.
  "PASSWORD_LIST_FILE, with common long passwords": (s) => s.PASSWORD_LIST_FILE,
  "REQUIRE_SECOND_FACTOR=everyone": (s) => s.REQUIRE_SECOND_FACTOR === "everyone",
  "ALLOW_KEEP_SIGNED_IN=false": (s) => !s.ALLOW_KEEP_SIGNED_IN,
  "SESSION_IDLE_MINUTES of 60 or less": (s) => s.SESSION_IDLE_MINUTES <= 60,
  "ACCEPTED_FILE_TYPES without *, archives or extensions that Bollard cannot check": ({ ACCEPTED_FILE_TYPES: types }) =>
    !types.everything && [...types.extensions].every(isChecked),
  "CLAMD_URL, as a unix:// socket": (s) => s.CLAMD_URL && "path" in s.CLAMD_URL,
  "TLS_CERT_FILE, or BEHIND_TLS_PROXY": (s) => s.TLS_CERT_FILE || s.BEHIND_TLS_PROXY,
  "DATABASE_CA_FILE, for a database that is not on a socket": (s) =>
    s.DATABASE_CA_FILE || !usesNetwork(s.DATABASE_URL, s.DATABASE_ADMIN_URL),
  "DATABASE_ADMIN_URL beside DATABASE_URL": (s) => s.DATABASE_ADMIN_URL || !s.DATABASE_URL,
  "REDIS_URL with rediss://": (s) => !s.REDIS_URL || new URL(s.REDIS_URL).protocol === "rediss:",
  "S3_ENDPOINT with https://": (s) => !s.S3_ENDPOINT || new URL(s.S3_ENDPOINT).protocol === "https:",
};

/** Names all that is weaker or missing at once, so that one edit mends it. */
export function requireStrictChoices(settings: Parsed): void {
  const unmet = Object.keys(demands).filter((demand) => !demands[demand]?.(settings));
  if (unmet.length > 0) throw new OperatorError(`STRICT_ASVS needs ${unmet.join("; ")}.`);
}

/** For what a production server has no use for. */
export function refuseIfStrict({ STRICT_ASVS }: Parsed, command: string): void {
  if (STRICT_ASVS) throw new OperatorError(`STRICT_ASVS turns \`${command}\` off.`);
}
