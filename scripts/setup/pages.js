import { readFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { promisify } from "node:util";
import { brotliCompress } from "node:zlib";
import { inCheckout } from "./checkout.js";
import { listFiles } from "./sources.js";
import { readStamp, removeStamp, writeStamp } from "./stamps.js";
import { runQuietly } from "./step.js";

const STAMP = "pages";
const BUILD_ENVIRONMENT = /^(PATH|HOME|TMPDIR|LANG|CI|NODE_OPTIONS)$/;

/**
 * @param {string} fingerprint of the sources
 * @returns {import("./step.js").Step}
 */
export function pages(fingerprint) {
  // With the build's id in the stamp, output that was deleted or built by other means does not pass for ours.
  const expectedStamp = () => `${fingerprint} ${buildId()}`;
  return {
    title: "Building the pages",
    isDone: () => readStamp(STAMP) === expectedStamp(),
    async run(lock) {
      removeStamp(STAMP);
      const next = inCheckout("node_modules/next/dist/bin/next");
      await runQuietly("next build", [process.execPath, next, "build"], { env: environmentWithoutSettings(), lock });
      await compressScripts();
      writeStamp(STAMP, expectedStamp());
    },
  };
}

/**
 * For server/entry/https/brotli-scripts.ts. At its best quality, Brotli is too slow to run for each request.
 * @returns {Promise<void>}
 */
async function compressScripts() {
  const scripts = listFiles(".next/static/chunks").filter((path) => path.endsWith(".js"));
  const compress = promisify(brotliCompress);
  await Promise.all(
    scripts
      .map((script) => inCheckout(script))
      .map(async (path) => writeFile(`${path}.br`, await compress(await readFile(path)))),
  );
}

/**
 * One build serves every instance, and its cache must hold no secret, so it sees none of their settings.
 * @returns {Record<string, string | undefined>}
 */
function environmentWithoutSettings() {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => BUILD_ENVIRONMENT.test(name))),
    NODE_ENV: "production",
    NEXT_TELEMETRY_DISABLED: "1",
    // Next would load ./.env by itself; this tells it that that has been done.
    __NEXT_PROCESSED_ENV: "true",
  };
}

/** @returns {string | undefined} */
function buildId() {
  try {
    return readFileSync(inCheckout(".next/BUILD_ID"), "utf8");
  } catch {
    return undefined;
  }
}
