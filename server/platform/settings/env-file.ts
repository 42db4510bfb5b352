import { existsSync, readFileSync } from "node:fs";
import { chown, mkdir, open, realpath, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { parse } from "dotenv";
import { lock } from "proper-lockfile";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { renameDurably } from "@/server/platform/system/durable-rename";
import { encodingOf } from "@/server/platform/text/saved-encoding";

export function readText(path: string, setting = "ENV_FILE"): string {
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === "ERR_ENCODING_INVALID_ENCODED_DATA" ? "save it as UTF-8" : code;
    throw new OperatorError(`Cannot read ${setting} ${path}: ${cause}.`);
  }
}

/** What to mend, if `value` is unlikely to be what whoever wrote the text after the `=` meant. */
function misreading(text: string, value: string): string | undefined {
  const written = text.trim();
  if (/^["'“”‘’]/.test(written) && value.startsWith(written.charAt(0)))
    return "needs a straight quote at each end, or none";
  if ((value === "" ? text : written).startsWith(`${value}#`)) return "has a #, so put single quotes around it";
  if (/[\r\n]/.test(value)) return "has a \\n or \\r, so put single quotes around it";
  if (!written.startsWith("'") && /\$\{\w+\}|^\$[A-Z_]+(\/|$)/.test(value))
    return "names a variable, which is not expanded: write it out, or put single quotes around it";
  return undefined;
}

/** dotenv skips or cuts what it does not understand. For a password or a key, that must be an error. */
export function readEnvFile(path: string, setting = "ENV_FILE"): Record<string, string> {
  if (!existsSync(path)) return {};
  const values: Record<string, string> = {};
  for (const [index, raw] of readText(path, setting)
    .split(/\r\n|\r|\n/)
    .entries()) {
    const line = raw.trim();
    if (line === "" || line.startsWith("#")) continue;
    const refuse = (cause: string): OperatorError => new OperatorError(`${path}, line ${index + 1}: ${cause}.`);
    const [entry] = Object.entries(parse(line));
    if (!entry) throw refuse("expected NAME=value");
    const [name, value] = entry;
    if (name !== name.toUpperCase()) throw refuse(`write ${name} in capitals`);
    const advice = misreading(line.replace(/^[^=:]*[=:]/, ""), value);
    if (advice) throw refuse(`the value of ${name} ${advice}`);
    if (values[name] && values[name] !== value) throw refuse(`${name} is set twice, to different values`);
    values[name] = value;
  }
  return values;
}

/** In quotes unless it is sure to read back without. */
function asLine([name, value]: [string, string]): string {
  const quote = /^[\w+/=,.:@%?&~-]+$/.test(value) ? "" : (["'", "`", '"'].find((each) => !value.includes(each)) ?? "'");
  return `${name}=${quote}${value}${quote}`;
}

/** Adds those of `wanted` that the file lacks, durably, and returns all that it then holds. */
export function completeEnvFile(path: string, wanted: Record<string, string>): Promise<Record<string, string>> {
  return changeEnvFile(path, wanted, async () => {
    const present = readEnvFile(path);
    const missing = Object.entries(wanted).filter(([name]) => !present[name]);
    if (missing.length > 0) await append(path, missing.map((entry) => `${asLine(entry)}\n`).join(""));
  });
}

/** All at once or not at all. Every other line stays as it is. */
export async function replaceInEnvFile(path: string, changes: Record<string, string>): Promise<void> {
  await changeEnvFile(path, changes, async () => {
    const lines = readText(path).split(/\r\n|\r|\n/);
    const isChanged = (line: string): boolean => Object.keys(parse(line.trim())).some((name) => name in changes);
    const kept = lines.filter((line) => !isChanged(line));
    kept.splice(lines.findIndex(isChanged), 0, ...Object.entries(changes).map(asLine));
    // Through a link, to the file that it names; and for its owner, whoever runs this.
    const real = await realpath(path);
    const { uid, gid } = await stat(real);
    await writeFile(`${real}.new`, kept.join("\n"), { mode: 0o600 });
    if (process.geteuid?.() === 0) await chown(`${real}.new`, uid, gid);
    await renameDurably(`${real}.new`, real);
  });
}

async function changeEnvFile(
  path: string,
  wanted: Record<string, string>,
  change: () => Promise<void>,
): Promise<Record<string, string>> {
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    // Instances that start together from one checkout must agree on the secrets.
    const release = await lock(path, {
      realpath: false,
      stale: 3000,
      retries: { retries: 100, minTimeout: 100, factor: 1 },
    });
    try {
      await change();
      return readEnvFile(path);
    } finally {
      await release();
    }
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    const names = Object.keys(wanted).join(", ");
    throw new OperatorError(`Cannot save ${names} in ENV_FILE ${path}: ${(error as NodeJS.ErrnoException).code}.`);
  }
}

async function append(path: string, lines: string): Promise<void> {
  const file = await open(path, "a+", 0o600);
  try {
    await file.chmod(0o600);
    const encoding = encodingOf(await file.readFile());
    const text = `\n# Generated by Bollard. Keep a copy elsewhere: without ENCRYPTION_KEY no file can be opened.\n${lines}`;
    const bytes = Buffer.from(text, encoding === "utf-8" ? "utf8" : "utf16le");
    await file.appendFile(encoding === "utf-16be" ? bytes.swap16() : bytes);
    await file.sync();
  } finally {
    await file.close();
  }
  const folder = await open(dirname(path));
  await folder.sync().finally(() => folder.close());
}
