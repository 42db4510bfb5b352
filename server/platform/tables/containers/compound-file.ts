import { Unreadable } from "../report";

const SIGNATURE = "d0cf11e0";
const ENTRY_BYTES = 128;
const SMALL_SECTOR_BYTES = 64;
/** A shorter stream is kept in small sectors, inside the root's own stream. */
const SMALL_STREAM_BYTES = 4096;
/** Numbers from here up end a chain, or mark a sector that is in none. */
const NO_SECTOR = 0xfffffffa;
const STREAM = 2;

export const isCompoundFile = (bytes: Buffer): boolean => bytes.toString("hex", 0, 4) === SIGNATURE;

/** Office wraps a docx or xlsx that has a password in a compound file, as a stream of this name. */
export const wrapsEncryptedPackage = (bytes: Buffer): boolean => bytes.includes("EncryptedPackage", 0, "utf16le");

/** The sectors of one stream, joined. A chain that breaks off gives what there is. */
function follow(first: number, links: Buffer, sectors: Buffer, sectorBytes: number): Buffer {
  const chain: Buffer[] = [];
  for (let at = first; at * sectorBytes < sectors.length; ) {
    if (chain.length * sectorBytes >= sectors.length) throw new Unreadable("damaged");
    chain.push(sectors.subarray(at * sectorBytes, (at + 1) * sectorBytes));
    at = 4 * at + 4 <= links.length ? links.readUInt32LE(4 * at) : NO_SECTOR;
  }
  return Buffer.concat(chain);
}

/** The table that gives each sector's successor. The header lists its first sectors, and a chain of lists the others. */
function readLinks(bytes: Buffer, sectorBytes: number): Buffer {
  const sector = (number: number): Buffer => bytes.subarray((number + 1) * sectorBytes, (number + 2) * sectorBytes);
  const needed = Math.ceil((4 * bytes.length) / sectorBytes ** 2);
  const parts: Buffer[] = [];
  let [list, next] = [bytes.subarray(76, 512), bytes.readUInt32LE(68)];
  for (;;) {
    for (let at = 0; at < list.length; at += 4) parts.push(sector(list.readUInt32LE(at)));
    const more = sector(next);
    if (parts.length >= needed || more.length < sectorBytes) return Buffer.concat(parts.slice(0, needed));
    [list, next] = [more.subarray(0, -4), more.readUInt32LE(sectorBytes - 4)];
  }
}

/**
 * The streams at the top of the container of doc, xls and msg, by name in lower case. The `cfb` package follows a
 * chain that loops for ever, and an import is read in the server's own process.
 */
export function openCompoundFile(bytes: Buffer): Map<string, () => Buffer> {
  const sectorBytes = bytes.length > 512 ? 2 ** bytes.readUInt16LE(30) : 0;
  if (sectorBytes !== 512 && sectorBytes !== 4096) throw new Unreadable("damaged");
  const links = readLinks(bytes, sectorBytes);
  const large = (first: number): Buffer => follow(first, links, bytes.subarray(sectorBytes), sectorBytes);
  const directory = large(bytes.readUInt32LE(48));
  if (directory.length < ENTRY_BYTES) throw new Unreadable("damaged");
  const small = (first: number): Buffer =>
    follow(first, large(bytes.readUInt32LE(60)), large(directory.readUInt32LE(116)), SMALL_SECTOR_BYTES);

  const streams = new Map<string, () => Buffer>();
  // The root's first child, and then each entry's two siblings.
  const ids = new Set([directory.readUInt32LE(76)]);
  for (const id of ids) {
    const entry = directory.subarray(id * ENTRY_BYTES, (id + 1) * ENTRY_BYTES);
    if (entry.length < ENTRY_BYTES) continue;
    ids.add(entry.readUInt32LE(68)).add(entry.readUInt32LE(72));
    if (entry[66] !== STREAM) continue;
    const [name = ""] = entry.toString("utf16le", 0, 64).split("\0");
    const [first, size] = [entry.readUInt32LE(116), entry.readUInt32LE(120)];
    streams.set(name.toLowerCase(), () => (size < SMALL_STREAM_BYTES ? small : large)(first).subarray(0, size));
  }
  return streams;
}
