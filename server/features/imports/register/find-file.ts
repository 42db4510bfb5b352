import { AppError } from "@/server/platform/errors/app-error";

/** NFKC, because macOS decomposes names and Thai has two ways of typing ำ. */
export const foldName = (name: string): string => name.normalize("NFKC").toLowerCase();

/** The parts of a path as Windows, Explorer's "Copy as path" or a `file:` link writes it. */
export function partsOf(written: string): string[] {
  let path = written.replace(/^"(.*)"$/s, "$1");
  if (/^file:/i.test(path)) path = path.slice(5).replace(/(?:%[0-9a-f]{2})+/gi, decodeBytes);
  return path.split(/[/\\]/).filter((part) => part && part !== ".");
}

function decodeBytes(escaped: string): string {
  return Buffer.from(escaped.replaceAll("%", ""), "hex").toString();
}

function addTo(index: Map<string, string[]>, key: string, path: string): void {
  const known = index.get(key);
  if (known) known.push(path);
  else index.set(key, [path]);
}

export interface FoundPath {
  path: string;
  /** The table has more folders before it than the chosen folder has, or fewer. */
  moved: boolean;
  /** The table left its extension out. */
  completed?: boolean;
}

/** Returns a look-up among `paths`. It touches no disk, so no spelling of a path can lead out of the folder. */
export function fileFinder(paths: readonly string[]): (written: string) => FoundPath | undefined {
  const byPath = new Map<string, string[]>();
  const byName = new Map<string, string[]>();
  const byStem = new Map<string, string[]>();
  const topFolders = new Set<string>();
  for (const path of paths) {
    const parts = path.split("/").map(foldName);
    addTo(byPath, parts.join("/"), path);
    addTo(byName, parts.at(-1) ?? "", path);
    const extension = /(?<=[^/])\.[a-z\d]{1,8}$/i.exec(path);
    if (extension)
      addTo(byStem, foldName(path.slice(path.lastIndexOf("/") + 1, extension.index)), extension[0].toLowerCase());
    if (parts.length > 1) topFolders.add(parts[0] ?? "");
  }

  function candidates(parts: string[]): { found: string[]; moved: boolean } {
    const folded = parts.map(foldName);
    for (const [start, part] of folded.entries()) {
      const found = byPath.get(folded.slice(start).join("/"));
      if (!found) continue;
      // If `B/plan.pdf` is missing from a folder B that is here, another `plan.pdf` is not it.
      const skipsOwnFolder = folded.slice(0, start).some((skipped) => skipped !== part && topFolders.has(skipped));
      if (!skipsOwnFolder) return { found, moved: start > 0 };
    }
    const ending = `/${folded.join("/")}`;
    const namesakes = byName.get(folded.at(-1) ?? "") ?? [];
    return { found: namesakes.filter((path) => foldName(path).endsWith(ending)), moved: true };
  }

  const claims = new Map<string, string>();
  function find(written: string): FoundPath | undefined {
    const parts = partsOf(written);
    const values = { name: written.slice(0, 300).toWellFormed() };
    if (parts.includes("..")) throw new AppError("PATH_LEAVES_FOLDER", { values });
    const { found, moved } = candidates(parts);
    const spelled = parts.join("/");
    const exact = found.filter((path) => `/${spelled}`.endsWith(`/${path.normalize("NFC")}`));
    const [path, other] = exact.length === 1 ? exact : found;
    if (path === undefined) return undefined;
    if (other) throw new AppError("FILE_AMBIGUOUS", { values: { ...values, first: path, second: other } });
    // `A/plan.pdf` and `B/plan.pdf` cannot both be the folder's one `plan.pdf`.
    const claimed = claims.get(path) ?? spelled;
    const [earlier, now] = [`/${foldName(claimed)}`, `/${foldName(spelled)}`];
    if (!earlier.endsWith(now) && !now.endsWith(earlier))
      throw new AppError("FILE_CLAIMED", { values: { ...values, other: claimed, path } });
    claims.set(path, spelled.length > claimed.length ? spelled : claimed);
    return { path, moved };
  }

  return (written) => {
    const whole = find(written);
    if (whole) return whole;
    const bare = written.replace(/^"(.*)"$/s, "$1");
    const extensions = new Set(byStem.get(foldName(partsOf(bare).at(-1) ?? "")));
    const [first, second] = [...extensions].flatMap((extension) => find(bare + extension) ?? []);
    if (first && second)
      throw new AppError("FILE_AMBIGUOUS", {
        values: { name: bare.slice(0, 300).toWellFormed(), first: first.path, second: second.path },
      });
    return first && { ...first, completed: true };
  };
}
