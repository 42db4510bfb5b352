import { crc32 } from "node:zlib";
import { type Entry, getFileNameLowLevel, type ZipFile } from "yauzl";
import { unpacksWithin } from "@/server/platform/tables/containers/archive";
import { likelyCodePage } from "@/server/platform/tables/csv/code-page";
import { kindOf, TELLING_BYTES } from "../file-kind";
import { type Ending, type Limits, type Piece, StoppedReading } from "../messages";
import { decodeOldText } from "./old-text";

const UTF8_FLAG = 0x800;
const UNICODE_PATH = 0x7075;
/** Folders, and what macOS and Windows leave in them. */
const NO_DOCUMENT = /\/$|(^|\/)(__MACOSX\/|\.DS_Store$|Thumbs\.db$|desktop\.ini$|~\$)/i;

/** Windows writes names in its own code page and does not say which, so all of them are weighed together. */
function nameReader(entries: Entry[]): (entry: Entry) => string {
  const isUnicode = (entry: Entry): boolean =>
    (entry.generalPurposeBitFlag & UTF8_FLAG) > 0 || entry.extraFields.some(({ id }) => id === UNICODE_PATH);
  const old = entries.filter((entry) => !isUnicode(entry)).map((entry) => entry.fileNameRaw.toString("latin1"));
  const codePage = likelyCodePage(old.join("\n")) === "windows-1252" ? "cp437" : "cp874";
  return (entry) =>
    isUnicode(entry)
      ? getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false)
      : decodeOldText(entry.fileNameRaw, codePage).replaceAll("\\", "/");
}

/** Gives nothing for a kind that has no reader, and unpacks only its start. */
async function unpack(zip: ZipFile, entry: Entry, name: string, left: { bytes: number }): Promise<Buffer | undefined> {
  const fits = unpacksWithin(entry, left.bytes);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    const wasKnown = size >= TELLING_BYTES;
    chunks.push(chunk);
    size += chunk.length;
    if (wasKnown) left.bytes -= chunk.length;
    else if (size >= Math.min(TELLING_BYTES, entry.uncompressedSize)) {
      if (!kindOf(name, Buffer.concat(chunks))) return undefined;
      if (!fits) throw new StoppedReading("too-large");
      left.bytes -= size;
    }
  }
  const bytes = Buffer.concat(chunks);
  if (crc32(bytes) !== entry.crc32) throw new StoppedReading("unreadable");
  return size > 0 ? bytes : undefined;
}

/** One entry is in memory at a time. One that cannot be read is still found by its name, and costs no other. */
export async function* readZipEntries(zip: ZipFile, entries: Entry[], limits: Limits): AsyncGenerator<Piece> {
  const nameOf = nameReader(entries);
  const files = entries.map((entry) => ({ entry, name: nameOf(entry) })).filter(({ name }) => !NO_DOCUMENT.test(name));
  if (files.length > 0 && files.every(({ entry }) => entry.isEncrypted())) throw new StoppedReading("password");
  const left = { bytes: limits.unpackedBytes };
  let ending: Ending | undefined;
  for (const { entry, name } of files) {
    let bytes: Buffer | undefined;
    try {
      if (entry.isEncrypted()) throw new StoppedReading("password");
      bytes = await unpack(zip, entry, name, left);
    } catch (error) {
      ending ??= error instanceof StoppedReading ? error.ending : "unreadable";
    }
    yield bytes ? { inner: { name, bytes } } : { text: ` | ${name} |\n` };
  }
  if (ending) throw new StoppedReading(ending);
}
