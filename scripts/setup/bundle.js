import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { inCheckout, root } from "./checkout.js";
import { listFiles } from "./sources.js";
import { readStamp, removeStamp, writeStamp } from "./stamps.js";

export const BUNDLE_STAMP = "bundle";
export const commandFile = inCheckout("dist/bollard.js");

/** Every command loads these, and Node would read them as hundreds of small modules. None has dependencies of its own. */
const INLINED = ["@date-fns/tz", "drizzle-orm", "jose", "uuid", "zod"];

/**
 * @param {string} fingerprint of the sources
 * @returns {import("./step.js").Step}
 */
export function bundle(fingerprint) {
  return {
    title: "Building the server",
    isDone: () =>
      readStamp(BUNDLE_STAMP) === fingerprint &&
      entryPoints().every(({ out }) => existsSync(inCheckout("dist", `${out}.js`))),
    async run() {
      removeStamp(BUNDLE_STAMP);
      // Chunks are named by their content, so those of earlier builds would pile up.
      rmSync(inCheckout("dist/chunks"), { recursive: true, force: true });
      const { build, stop } = await import("esbuild");
      await build({ ...bundleOptions(), logLevel: "error" }).catch(() => {
        throw new Error("esbuild failed; its output is above.");
      });
      // Its process would otherwise stay for as long as the server that this one goes on to be.
      await stop();
      writeStamp(BUNDLE_STAMP, fingerprint);
    },
  };
}

/** @returns {import("esbuild").BuildOptions} */
export function bundleOptions() {
  const { dependencies } = JSON.parse(readFileSync(inCheckout("package.json"), "utf8"));
  return {
    absWorkingDir: root,
    entryPoints: entryPoints(),
    outdir: "dist",
    bundle: true,
    platform: "node",
    target: "node20",
    format: "esm",
    external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
    // In a single file every package would be loaded at start, also those behind a dynamic import.
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    sourcemap: true,
    plugins: [shebang],
  };
}

/** @returns {{ in: string, out: string }[]} */
function entryPoints() {
  const workers = listFiles("server").filter((path) => path.endsWith(".worker.ts"));
  return [
    { in: "server/entry/cli/main.ts", out: "bollard" },
    ...workers.map((path) => ({ in: path, out: basename(path, ".ts") })),
  ];
}

/**
 * A banner would go on the workers too, and clash with a shebang in the source. Given one here, esbuild also makes
 * the output executable.
 * @type {import("esbuild").Plugin}
 */
const shebang = {
  name: "shebang",
  setup(build) {
    build.onLoad({ filter: /\/server\/entry\/cli\/main\.ts$/ }, ({ path }) => {
      const source = readFileSync(path, "utf8");
      return { contents: source.startsWith("#!") ? source : `#!/usr/bin/env node\n${source}`, loader: "ts" };
    });
  },
};
