import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "@/server/guard/context";
import type { Settings } from "@/server/platform/settings/load-settings";
import { unpackDebianPackages } from "@/server/platform/system/debian-packages";
import { findPrograms } from "@/server/platform/system/find-programs";
import { runProgram } from "@/server/platform/system/run-program.js";

export interface Tesseract {
  program: string;
  /** Its whole environment: none of the app's settings or secrets. */
  env: Record<string, string>;
  /** It has the data to tell which way up a page is. */
  turnsPages: boolean;
}

/** Debian's names. */
export function packagesFor({ OCR_LANGUAGES: languages }: Settings): string[] {
  const data = ["osd", ...languages.toSorted()].map((code) => `tesseract-ocr-${code.replaceAll("_", "-")}`);
  return ["tesseract-ocr", ...data];
}

async function inspect(program: string, env: Tesseract["env"], settings: Settings): Promise<Tesseract | undefined> {
  const { ok, output } = await runProgram(program, ["--list-langs"], { env, timeout: 60_000 });
  const known = output.split(/\r?\n/);
  const suits = ok && settings.OCR_LANGUAGES.every((code) => known.includes(code));
  return suits ? { program, env, turnsPages: known.includes("osd") } : undefined;
}

/** The first on the path that has every language. */
export async function installedTesseract(settings: Settings): Promise<Tesseract | undefined> {
  const { TESSDATA_PREFIX } = process.env;
  for (const program of findPrograms(["tesseract"])) {
    const found = await inspect(program, TESSDATA_PREFIX ? { TESSDATA_PREFIX } : {}, settings);
    if (found) return found;
  }
}

/** A private copy of the distribution's packages, which is downloaded once. */
export async function fetchedTesseract({ settings, log }: Pick<Context, "settings" | "log">): Promise<Tesseract> {
  const { root, program, env } = await unpackDebianPackages({
    name: "tesseract",
    packages: packagesFor(settings),
    program: "usr/bin/tesseract",
    fallbackCacheDir: join(settings.DATA_DIR, "cache"),
    onFetch: () => log.info("tesseract is not installed with the languages for OCR; fetching a private copy with apt"),
  });
  const shared = join(root, "usr/share/tesseract-ocr");
  for (const version of readdirSync(shared)) {
    const found = await inspect(program, { ...env, TESSDATA_PREFIX: join(shared, version, "tessdata") }, settings);
    if (found) return found;
  }
  throw new Error("The fetched tesseract lacks a language");
}
