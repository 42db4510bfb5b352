import iconv from "iconv-lite";
import { Unreadable } from "../report";

export const BEGIN = 0x809;
const END = 0x0a;
const CONTINUE = 0x3c;

/** One record of a workbook's stream, read from left to right and on through the records that continue it. */
export class BiffRecord {
  private part = 0;
  private at = 0;

  /** Excel 5 and 95 keep text in a `codePage`. Later versions have none. */
  constructor(
    readonly type: number,
    private readonly parts: Buffer[],
    private readonly codePage: string | undefined,
  ) {}

  /** Bytes up to the end of the present part. */
  get left(): number {
    return (this.parts[this.part]?.length ?? 0) - this.at;
  }

  get isSpent(): boolean {
    return this.left === 0 && this.part >= this.parts.length - 1;
  }

  nextPart(): void {
    if (++this.part >= this.parts.length) throw new Unreadable("damaged");
    this.at = 0;
  }

  bytes(count: number): Buffer {
    const pieces: Buffer[] = [];
    for (let wanted = count; wanted > 0; ) {
      while (this.left === 0) this.nextPart();
      const piece = this.parts[this.part]?.subarray(this.at, this.at + wanted) ?? Buffer.alloc(0);
      this.at += piece.length;
      wanted -= piece.length;
      if (piece.length === count) return piece;
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  }

  integer(size: 1 | 2 | 4): number {
    return this.bytes(size).readUIntLE(0, size);
  }

  /** A text of this many characters. Each part of it says anew whether its characters take one byte or two. */
  text(length: number): string {
    if (this.codePage) return iconv.decode(this.bytes(length), this.codePage);
    if (length === 0 && this.isSpent) return "";
    let flags = this.integer(1);
    const runBytes = flags & 8 ? 4 * this.integer(2) : 0;
    const phoneticBytes = flags & 4 ? this.integer(4) : 0;
    let text = "";
    for (;;) {
      const width = flags & 1 ? 2 : 1;
      const count = Math.min(length - text.length, Math.floor(this.left / width));
      text += this.bytes(count * width).toString(width === 2 ? "utf16le" : "latin1");
      if (text.length === length) break;
      this.nextPart();
      flags = this.integer(1);
    }
    this.bytes(runBytes + phoneticBytes);
    return text.toWellFormed();
  }
}

/** The records of the section at the start of `stream`, without those of the charts inside it. */
export function* recordsOf(stream: Buffer, book: { codePage?: string }): Generator<BiffRecord> {
  let at = 0;
  const nextType = (): number | undefined => (at + 4 <= stream.length ? stream.readUInt16LE(at) : undefined);
  const take = (): Buffer => {
    const start = at + 4;
    at = start + stream.readUInt16LE(at + 2);
    return stream.subarray(start, at);
  };
  if (nextType() !== BEGIN) throw new Unreadable("damaged");
  for (let depth = 0, type = nextType(); type !== undefined; type = nextType()) {
    const parts = [take()];
    while (nextType() === CONTINUE) parts.push(take());
    if (type === BEGIN) depth++;
    if (depth === 1) yield new BiffRecord(type, parts, book.codePage);
    if (type === END && --depth === 0) return;
  }
  // Its missing rows would go unnoticed.
  throw new Unreadable("damaged");
}
