import { z } from "zod";
import { formatGroups } from "@/domain/files/formats";

export interface AcceptedTypes {
  /** No file is refused for its name or content. */
  everything: boolean;
  extensions: ReadonlySet<string>;
  /** The setting's entries, for a refusal to quote. */
  listed: string;
}

const groups = new Map(Object.entries(formatGroups).map(([name, group]) => [name, Object.keys(group)]));
const groupNames = [...groups.keys()].join(", ");

/** The setting: groups of formats, single extensions such as `.rvt`, or `*`. */
export const acceptedTypes = z
  .string()
  .transform((list): string[] => list.toLowerCase().match(/[^\s,;]+/g) ?? [])
  .refine(
    (entries) => entries.length > 0 && entries.every((entry) => groups.has(entry) || /^(\*|\.[\w-]+)$/.test(entry)),
    `must list groups (${groupNames}) or extensions with their dot (.rvt), or be *`,
  )
  .transform(
    (entries): AcceptedTypes => ({
      everything: entries.includes("*"),
      extensions: new Set(entries.flatMap((entry) => groups.get(entry) ?? (entry === "*" ? [] : entry.slice(1)))),
      listed: entries.join(", "),
    }),
  )
  .prefault(groupNames);
