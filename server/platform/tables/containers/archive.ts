import { crc32 } from "node:zlib";
import { type Entry, fromBufferPromise, type ZipFile } from "yauzl";
import { MIB } from "../limits";
import { pacer, pieces } from "../pace";
import { Unreadable } from "../report";

const MAX_ENTRIES = 10_000;
// Real worksheets pack 10 to 40 times.
const MAX_PACKING_RATIO = 200;

/** The declared size can be trusted this far: yauzl fails an entry that outgrows it. */
export const unpacksWithin = (entry: Entry, maxBytes: number): boolean =>
  entry.uncompressedSize <= Math.min(maxBytes, MIB + entry.compressedSize * MAX_PACKING_RATIO);

/** The parts of a workbook or a document, unpacked piece by piece against one allowance. */
export class Archive {
  private readonly pace = pacer();

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
    private allowance: number,
  ) {}

  static async open(bytes: Buffer, allowance: number): Promise<Archive> {
    try {
      const zip = await fromBufferPromise(bytes);
      if (zip.entryCount > MAX_ENTRIES) throw new Unreadable("notATable");
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Archive(zip, entries, allowance);
    } catch (error) {
      throw asUnreadable(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  async *read(path: string, maxBytes: number): AsyncGenerator<Buffer> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw new Unreadable("damaged");
    if (entry.isEncrypted()) throw new Unreadable("passwordProtected");
    if (!unpacksWithin(entry, Math.min(maxBytes, this.allowance))) throw new Unreadable("tooLarge");

    let checksum = 0;
    try {
      for await (const chunk of await this.zip.openReadStreamPromise(entry)) {
        for (const piece of pieces(chunk)) {
          this.allowance -= piece.length;
          checksum = crc32(piece, checksum);
          yield piece;
          await this.pace();
        }
      }
    } catch (error) {
      throw asUnreadable(error);
    }
    if (checksum !== entry.crc32) throw new Unreadable("damaged");
  }
}

function asUnreadable(error: unknown): Unreadable {
  return error instanceof Unreadable ? error : new Unreadable("damaged");
}
