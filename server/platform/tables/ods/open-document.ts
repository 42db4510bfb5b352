import { buffer } from "node:stream/consumers";
import type { Archive } from "../containers/archive";
import type { Attributes } from "../containers/parse-xml";
import { MIB } from "../limits";
import { Unreadable } from "../report";

export const CONTENT = "content.xml";
const MANIFEST = "META-INF/manifest.xml";
const WHOLLY_ENCRYPTED = "encrypted-package";
const MOST_SPACES = 100;

export const isOpenDocument = (parts: { has(path: string): boolean }): boolean =>
  (parts.has("mimetype") || parts.has(MANIFEST)) && (parts.has(CONTENT) || parts.has(WHOLLY_ENCRYPTED));

/** The ZIP itself is not encrypted, only what is in it. */
export async function refuseIfEncrypted(archive: Archive): Promise<void> {
  const manifest = archive.has(MANIFEST) ? await buffer(archive.read(MANIFEST, 8 * MIB)) : undefined;
  if (manifest?.includes(":encryption-data")) throw new Unreadable("passwordProtected");
}

/** The white space that an element stands for. */
export function spaceOf(name: string, attributes: Attributes): string {
  if (name === "s") return " ".repeat(Math.min(countOf(attributes["text:c"]), MOST_SPACES));
  return name === "tab" ? "\t" : name === "line-break" ? "\n" : "";
}

export function countOf(attribute: string | undefined): number {
  const count = Number(attribute);
  return Number.isInteger(count) && count > 0 ? count : 1;
}
