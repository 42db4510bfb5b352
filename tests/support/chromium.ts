import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { canUnpackDebianPackages, unpackDebianPackages } from "@/server/platform/system/debian-packages";
import { findPrograms, isExecutable } from "@/server/platform/system/find-programs";
import { runProgram } from "@/server/platform/system/run-program.js";

const PROGRAM_NAMES = ["chromium", "chromium-browser", "chromium-headless-shell", "google-chrome"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

// Relative to this file in the unpacked tree: a bare server has no fonts and no fontconfig settings of its own.
const FONT_CONFIG = `<?xml version="1.0"?>
<fontconfig>
  <dir prefix="relative">usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
  <alias><family>serif</family><prefer><family>Liberation Serif</family></prefer></alias>
  <alias><family>monospace</family><prefer><family>Liberation Mono</family></prefer></alias>
  <match><edit name="family" mode="append_last"><string>Liberation Sans</string></edit></match>
</fontconfig>
`;

/** Launch options for Playwright. `env` is the browser's whole environment, since Playwright's replaces ours. */
export async function findChromium(): Promise<{ executablePath: string; env: Record<string, string> }> {
  const env = { ...process.env } as Record<string, string>;
  if (env.CHROMIUM_PATH) {
    if (isExecutable(env.CHROMIUM_PATH)) return { executablePath: env.CHROMIUM_PATH, env };
    throw new OperatorError(`CHROMIUM_PATH (${env.CHROMIUM_PATH}) is not a program: correct it, or unset it.`);
  }
  for (const executablePath of [...findPrograms(PROGRAM_NAMES), MAC_CHROME]) {
    // Ubuntu's chromium-browser may be a stub that only says to install a snap.
    if ((await runProgram(executablePath, ["--version"], { timeout: 30_000 })).ok) return { executablePath, env };
  }
  if (!canUnpackDebianPackages()) {
    throw new OperatorError("The browser tests need Chromium: install it, or set CHROMIUM_PATH.");
  }

  const fetched = await unpackDebianPackages({
    name: "chromium",
    packages: ["chromium-headless-shell", "chromium-common", "fonts-liberation", "fonts-tlwg-loma-otf"],
    program: "usr/lib/chromium/chromium-headless-shell",
    fallbackCacheDir: join(import.meta.dirname, "../../.setup/cache"),
    onFetch: () => console.error("Chromium is not installed; fetching a private copy with apt…"),
  }).catch((error: unknown) => {
    if (!(error instanceof OperatorError)) throw error;
    throw new OperatorError(`The browser tests need Chromium, but ${error.message}: install it, or set CHROMIUM_PATH.`);
  });
  const fontConfig = join(fetched.root, "fonts.conf");
  // Renamed into place, since another test worker's browser may be reading it.
  writeFileSync(`${fontConfig}.${process.pid}`, FONT_CONFIG);
  renameSync(`${fontConfig}.${process.pid}`, fontConfig);
  return { executablePath: fetched.program, env: { ...env, ...fetched.env, FONTCONFIG_FILE: fontConfig } };
}
