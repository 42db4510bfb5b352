import { readFileSync } from "node:fs";
import { join } from "node:path";
import { edgesOf, nameAt, readLock } from "../support/lock-file";

/** npm's list of what it has installed, bundled packages included, with each version read from the package itself. */
function treeOf(project) {
  const tree = readLock(join(project, "node_modules/.package-lock.json"));
  for (const [path, entry] of Object.entries(tree))
    entry.version = JSON.parse(readFileSync(join(project, path, "package.json"), "utf8")).version.replace(/^v/, "");
  return tree;
}

const labelsOf = (tree) => Object.entries(tree).map(([path, { version }]) => `${nameAt(path)}@${version}`);

export const installedIn = (project) => labelsOf(treeOf(project)).sort();

/** Each installed package that the lock does not hold, and each import that finds another version than in the checkout. */
export function differencesFromLock(project) {
  const [lock, tree] = [readLock(), treeOf(project)];
  const known = new Set([...labelsOf(lock), `bollard@${lock[""].version}`]);
  const differences = labelsOf(tree).filter((label) => !known.has(label));
  const twins = new Map([["node_modules/bollard", ""]]);
  for (const [installed, locked] of twins) {
    const found = edgesOf(tree, installed);
    for (const { name, path } of edgesOf(lock, locked)) {
      const twin = found.find((edge) => edge.name === name)?.path;
      if (!twin && (!path || lock[path].optional)) continue;
      if (tree[twin]?.version === lock[path].version) twins.set(twin, path);
      else differences.push(`${installed} finds ${name}@${tree[twin]?.version}, not ${lock[path].version}`);
    }
  }
  return differences;
}
