import { readFileSync } from "node:fs";

/** A lock file's entries, by their paths. */
export const readLock = (path = "package-lock.json") => JSON.parse(readFileSync(path, "utf8")).packages;

export const nameAt = (path) => path.split("node_modules/").at(-1);

/** The path of the package that Node finds under a name, looking from the one at `from`. */
function resolveIn(lock, from, name) {
  const path = `${from && `${from}/`}node_modules/${name}`;
  if (lock[path]) return path;
  return from ? resolveIn(lock, from.slice(0, Math.max(from.lastIndexOf("/node_modules/"), 0)), name) : undefined;
}

export const edgesOf = (lock, from) =>
  Object.entries({ ...lock[from].dependencies, ...lock[from].optionalDependencies }).map(([name, range]) => ({
    name,
    range,
    path: resolveIn(lock, from, name),
  }));
