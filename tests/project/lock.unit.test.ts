import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { edgesOf, readLock } from "@/tests/support/lock-file";

const lock = readLock();

test("every package is pinned by hash, and none comes from anywhere but the registry", () => {
  // A package that another's tarball holds is covered by that one's hash.
  const isInsideAnother = (path) =>
    Object.entries(lock).some(([holder, entry]) => entry.bundleDependencies && path.startsWith(`${holder}/`));
  const unpinned = Object.keys(lock).filter((path) => path && !lock[path].integrity?.startsWith("sha512-"));
  expect(Object.keys(lock).length).toBeGreaterThan(100);
  expect(unpinned.filter((path) => !isInsideAnother(path))).toEqual([]);
});

test("no lock file names a registry, or any other source", () => {
  const files = execFileSync("git", ["ls-files", "*package-lock.json"], { encoding: "utf8" }).trim().split("\n");
  expect(files).toContain("package-lock.json");
  expect(files.flatMap((file) => Object.values(readLock(file)).flatMap(({ resolved }) => resolved ?? []))).toEqual([]);
});

const isExact = (range, { name, version }) => range === version || range === `npm:${name}@${version}`;

/** What an installation would take from a range. CONTRIBUTING.md says what to do about each. */
function leftToChance(tree) {
  const root = tree[""];
  const fetched = edgesOf(tree, "").filter(({ name }) => !root.bundleDependencies.includes(name));
  const pinned = fetched.filter(({ range, path }) => isExact(range, tree[path])).map(({ path }) => path);
  const reached = new Set(fetched.map(({ path }) => path));
  const loose = [...reached].filter((path) => !pinned.includes(path));
  for (const from of reached) {
    for (const { name, range, path } of edgesOf(tree, from).filter(({ path }) => path)) {
      reached.add(path);
      if (!isExact(range, tree[path]) && !pinned.includes(path)) loose.push(`${from} needs ${name}@${range}`);
    }
  }
  return loose;
}

test("whatever the package installs is bundled, or named by its exact version", () => {
  expect(leftToChance(lock)).toEqual([]);
  const unbundled = { ...lock, "": { ...lock[""], bundleDependencies: [] } };
  expect(leftToChance(unbundled)).toContainEqual(expect.stringMatching(/^node_modules\/mysql2 needs /));
});

test("nothing rests on `overrides`, which npm ignores in a package that it installs", () => {
  expect(JSON.parse(readFileSync("package.json", "utf8"))).not.toHaveProperty("overrides");
});
