import { posix } from "node:path";

/** Imports point down this list, never up. */
export const LAYERS = [
  "app",
  "middleware.ts",
  "i18n",
  "components",
  "server/entry",
  "server/operations",
  ...[
    "monitoring",
    "transmittals",
    "audit",
    "imports",
    "uploads",
    "users",
    "projects",
    "access",
    "documents",
    "numbering",
    "search",
    "file-store",
    "auth",
    "accounts",
    "places",
    "outbox",
  ].map((feature) => `server/features/${feature}`),
  "server/guard",
  "db",
  "server/platform",
  "messages",
  "domain",
  "client",
];

/** @typedef {{ from: string, to: string, typeOnly: boolean }} Import `to` is a path in the checkout, or a package. */

const STATEMENT = /^(?:import|export)( type)?\b(?:[^;"]*?\bfrom)? "([^"]+)"/gm;
const EXPRESSION = /\bimport\(\s*"([^"]+)"/g;

/**
 * @param {string} from the file's path
 * @param {string} text its source, as Biome formats it
 * @returns {(Import & { isPackage: boolean })[]}
 */
function importsOf(from, text) {
  const found = [
    ...[...text.matchAll(STATEMENT)].map(([, type, name = ""]) => ({ name, typeOnly: Boolean(type) })),
    ...[...text.matchAll(EXPRESSION)].map(([, name = ""]) => ({ name, typeOnly: false })),
  ];
  return found.map(({ name, typeOnly }) => {
    const to = name.startsWith(".") ? posix.join(posix.dirname(from), name) : posix.normalize(name.replace(/^@\//, ""));
    return { from, to, typeOnly, isPackage: !/^(\.|@\/)/.test(name) };
  });
}

/** @type {(path: string) => number} */
const rankOf = (path) => LAYERS.findIndex((layer) => `${path}/`.startsWith(`${layer}/`));

/**
 * @param {Import & { isPackage: boolean }} found
 * @returns {string | undefined}
 */
function faultOf({ from, to, typeOnly, isPackage }) {
  if (isPackage) return from.startsWith("domain/") && to !== "zod" ? "domain/ imports no package but zod" : undefined;
  if (rankOf(to) < 0) return "that is in no layer";
  if (rankOf(to) < rankOf(from)) return `${LAYERS[rankOf(to)]} lies above ${LAYERS[rankOf(from)]}`;
  if (from.startsWith("components/") && /^(server|db)\//.test(to) && !typeOnly)
    return "browser code takes only types from the server, by `import type`";
  return undefined;
}

/**
 * Within a layer, folders side by side must not lead back to each other.
 * @param {Import[]} imports
 * @returns {string[]}
 */
function folderLoops(imports) {
  /** @type {Map<string, Map<string, Import>>} */
  const uses = new Map();
  for (const each of imports) {
    const [own, other] = [posix.dirname(each.from).split("/"), posix.dirname(each.to).split("/")];
    const depth = own.findIndex((name, index) => name !== other[index]) + 1;
    if (depth === 0 || depth > other.length) continue;
    const folder = own.slice(0, depth).join("/");
    uses.set(folder, (uses.get(folder) ?? new Map()).set(other.slice(0, depth).join("/"), each));
  }
  /** @type {(start: string) => Set<string>} */
  const reachedFrom = (start) => {
    const reached = new Set([start]);
    for (const folder of reached) for (const next of uses.get(folder)?.keys() ?? []) reached.add(next);
    return reached;
  };
  return [...uses].flatMap(([folder, used]) =>
    [...used]
      .filter(([other]) => reachedFrom(other).has(folder))
      .map(([other, { from, to }]) => `${from} imports ${to}: ${other} leads back to ${folder}`),
  );
}

/**
 * Loops of files are Biome's to find.
 * @param {Record<string, string>} sources by path
 * @returns {string[]} a sentence for each fault
 */
export function checkLayers(sources) {
  const imports = Object.entries(sources).flatMap(([path, text]) => importsOf(path, text));
  const homeless = Object.keys(sources).filter((path) => rankOf(path) < 0);
  return [
    ...homeless.map((path) => `${path} is in no layer: give its folder a place in scripts/checks/layers.js`),
    ...imports.flatMap((each) => (faultOf(each) ? `${each.from} imports ${each.to}: ${faultOf(each)}` : [])),
    ...folderLoops(imports.filter(({ from, to, isPackage }) => !isPackage && rankOf(from) === rankOf(to))),
  ];
}
