import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { inCheckout } from "./checkout.js";

const BUILD_INPUTS = [
  "app",
  "client",
  "components",
  "db",
  "domain",
  "i18n",
  "messages",
  "public",
  "server",
  "middleware.ts",
  "next.config.js",
  "postcss.config.js",
  "tsconfig.json",
  "package-lock.json",
  "scripts/setup/bundle.js",
  "scripts/setup/client.js",
  "scripts/setup/pages.js",
];

/**
 * A hash of all that a build reads. It goes by content, since a checkout or a copy changes times and nothing else.
 * @returns {string}
 */
export function fingerprintSources() {
  const hash = createHash("sha256");
  for (const path of BUILD_INPUTS.flatMap(listFiles)) {
    const content = readFileSync(inCheckout(path));
    hash.update(`${path}\0${content.length}\0`).update(content);
  }
  return hash.digest("hex");
}

/**
 * @param {string} path a file or folder of the checkout, which need not exist
 * @returns {string[]} the files at or under it, in a fixed order
 */
export function listFiles(path) {
  const found = statSync(inCheckout(path), { throwIfNoEntry: false });
  if (!found?.isDirectory()) return found?.isFile() ? [path] : [];
  return readdirSync(inCheckout(path))
    .sort()
    .flatMap((name) => listFiles(`${path}/${name}`));
}
