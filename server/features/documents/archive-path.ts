import { createHash } from "node:crypto";

const NOT_ON_WINDOWS = /[<>:"/\\|?*\p{Cc}]|^[. ]|[. ]$/gu;
const DEVICE_NAME = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
/** Linux allows a name 255 bytes, which is 85 Thai letters. */
const MAX_BYTES = 255;

/** A name that had to change gets a mark of the original, so that `A/1` and `A:1` stay apart. */
export function safeName(name: string): string {
  const cleaned = name.replace(NOT_ON_WINDOWS, "_").replace(DEVICE_NAME, "_$&");
  if (cleaned === name && Buffer.byteLength(name) <= MAX_BYTES) return name;
  const [, stem = "", extension = ""] = /^(.+?)(\.[a-z0-9]{1,8})?$/isu.exec(cleaned) ?? [];
  const ending = `~${createHash("sha256").update(name).digest("hex").slice(0, 6)}${extension}`;
  const letters = [...stem];
  while (Buffer.byteLength(letters.join("") + ending) > MAX_BYTES) letters.pop();
  return letters.join("") + ending;
}

export interface ArchivedFile {
  project: string;
  number: string;
  revision: string;
  name: string;
  /** How many earlier files of its revision have the same name, ignoring case. */
  namesakes: number;
}

/** Where a file lies in a ZIP, and so what the register's export says of it. Safe to unpack on any system. */
export function pathInArchive({ project, number, revision, name, namesakes }: ArchivedFile): string {
  const apart = namesakes > 0 ? [`(${namesakes + 1})`] : [];
  return [project, number, revision, ...apart, name].map(safeName).join("/");
}

export function countNamesakes(earlierNames: readonly string[], name: string): number {
  return earlierNames.filter((earlier) => earlier.toLowerCase() === name.toLowerCase()).length;
}
