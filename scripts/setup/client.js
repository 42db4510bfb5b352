import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { inCheckout } from "./checkout.js";
import { readStamp, removeStamp, writeStamp } from "./stamps.js";
import { runQuietly } from "./step.js";

const STAMP = "client";

/**
 * @param {string} fingerprint of the sources
 * @returns {import("./step.js").Step}
 */
export function client(fingerprint) {
  return {
    title: "Building the client",
    isDone: () => readStamp(STAMP) === fingerprint && existsSync(inCheckout("dist/client/index.d.ts")),
    async run(lock) {
      removeStamp(STAMP);
      await runQuietly("tsc", [process.execPath, inCheckout("node_modules/typescript/bin/tsc"), "-p", "client"], {
        lock,
      });
      writeFileSync(inCheckout("dist/client/package.json"), JSON.stringify(manifest(), null, 2));
      writeStamp(STAMP, fingerprint);
    },
  };
}

/**
 * Makes dist/client a package of its own. It is derived from Bollard's, so that the two cannot drift apart.
 * @returns {object}
 */
function manifest() {
  const { version, engines, dependencies } = JSON.parse(readFileSync(inCheckout("package.json"), "utf8"));
  return {
    name: "bollard-client",
    version,
    description: "The typed client of Bollard, a self-hosted document vault",
    type: "module",
    engines,
    exports: { types: "./index.d.ts", default: "./index.js" },
    // The second is a peer of the first, and holds the types of a router.
    dependencies: { "@trpc/client": dependencies["@trpc/client"], "@trpc/server": dependencies["@trpc/server"] },
  };
}
