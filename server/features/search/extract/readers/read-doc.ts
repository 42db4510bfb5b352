import iconv from "iconv-lite";
import { type Piece, StoppedReading } from "../messages";
import { paragraphOf } from "./paragraph";

// Offsets and flags are those of Microsoft's [MS-DOC].

const WORD_97 = 0xc0;
const FAST_SAVED = 0x4;
const ENCRYPTED = 0x100;
const SECOND_TABLE = 0x200;
const ONE_BYTE_TEXT = 0x40000000;
const PAGE_BYTES = 512;
/** Text that was deleted with changes tracked, and hidden text. */
const UNSEEN = new Set([0x0800, 0x083c]);
/** By a property's top three bits. 0 means that the next byte says. */
const OPERAND_BYTES = [1, 1, 2, 4, 2, 2, 0, 3];
const [FIELD_START, FIELD_RESULT, FIELD_END] = ["\x13", "\x14", "\x15"];
const MARKS: Record<string, string> = { "\x07": " | ", "\t": " ", "\v": "\n", "\f": "\n", "\x0e": "\n", "\x1e": "-" };

/** A structure whose place and length the header gives at `field`. */
const placed = (word: Buffer, field: number, stream: Buffer): Buffer =>
  stream.subarray(word.readUInt32LE(field)).subarray(0, word.readUInt32LE(field + 4));

function isUnseen(properties: Buffer): boolean {
  for (let at = 0; at + 2 < properties.length; ) {
    const [code, operand] = [properties.readUInt16LE(at), properties.readUInt8(at + 2)];
    if (UNSEEN.has(code) && operand & 1) return true;
    at += 2 + (OPERAND_BYTES[code >> 13] || operand + 1);
  }
  return false;
}

/** A copy of the stream, with zeros for the text that Word does not show. */
function withoutUnseen(word: Buffer, table: Buffer): Buffer {
  const seen = Buffer.from(word);
  const index = placed(word, 0xfa, table);
  for (let at = (index.length + 4) / 2; at + 4 <= index.length; at += 4) {
    const page = word.subarray((index.readUInt32LE(at) & 0x3fffff) * PAGE_BYTES).subarray(0, PAGE_BYTES);
    const runs = page[PAGE_BYTES - 1] ?? 0;
    for (let run = 0; run < runs; run++) {
      const start = 2 * (page[4 * (runs + 1) + run] ?? 0);
      if (start > 0 && isUnseen(page.subarray(start + 1).subarray(0, page[start])))
        seen.subarray(page.readUInt32LE(4 * run), page.readUInt32LE(4 * run + 4)).fill(0);
    }
  }
  return seen;
}

/** The body, and after it the footnotes, headers, comments and text boxes, as a table of pieces orders them. */
function* joinPieces(word: Buffer, list: Buffer, isOld: boolean): Generator<string> {
  let at = 0;
  while (list[at] === 1) at += 3 + list.readUInt16LE(at + 1);
  const pieces = list.subarray(at + 5).subarray(0, list.readUInt32LE(at + 1));
  const count = (pieces.length - 4) / 12;
  for (let piece = 0; piece < count; piece++) {
    const length = pieces.readUInt32LE(4 * piece + 4) - pieces.readUInt32LE(4 * piece);
    const place = pieces.readUInt32LE(4 * (count + 1) + 8 * piece + 2);
    const isWide = !isOld && !(place & ONE_BYTE_TEXT);
    const start = isOld || isWide ? place : (place - ONE_BYTE_TEXT) / 2;
    const end = start + (isWide ? 2 * length : length);
    yield isWide ? word.toString("utf16le", start, end) : iconv.decode(word.subarray(start, end), "cp1252");
    if (end > word.length) throw new StoppedReading("unreadable");
  }
}

function storedText(streams: Map<string, () => Buffer>): Iterable<string> {
  const word = streams.get("worddocument")?.() ?? Buffer.alloc(0);
  const [version, flags] = [word.readUInt16LE(2), word.readUInt16LE(10)];
  if (flags & ENCRYPTED) throw new StoppedReading("password");
  if (version < WORD_97) {
    if (flags & FAST_SAVED) return joinPieces(word, placed(word, 0x160, word), true);
    return [iconv.decode(word.subarray(word.readUInt32LE(0x18), word.readUInt32LE(0x1c)), "cp1252")];
  }
  const table = streams.get(flags & SECOND_TABLE ? "1table" : "0table")?.();
  if (!table) throw new StoppedReading("unreadable");
  return joinPieces(withoutUnseen(word, table), placed(word, 0x1a2, table), false);
}

/** Word 6 to 2003, by paragraph. Of a field, only the result is read. */
export function* readDoc(streams: Map<string, () => Buffer>): Generator<Piece> {
  const fields: ("code" | "result")[] = [];
  let paragraph = "";
  for (const text of storedText(streams)) {
    for (const [token] of text.matchAll(/\p{Cc}|\P{Cc}+/gu)) {
      if (token === FIELD_START) fields.push("code");
      else if (token === FIELD_RESULT) fields.splice(-1, 1, "result");
      else if (token === FIELD_END) fields.pop();
      else if (token === "\r") {
        yield paragraphOf(paragraph);
        paragraph = "";
        // A field whose end was lost must not hide the rest of the document.
        fields.length = 0;
      } else if (!fields.includes("code")) paragraph += token < " " ? (MARKS[token] ?? "") : token;
    }
  }
  yield paragraphOf(paragraph);
}
