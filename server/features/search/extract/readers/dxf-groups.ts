import { StoppedReading } from "../messages";

/** A drawing is a list of these. The code says what the value means. */
export interface Group {
  code: number;
  /** Text with one character for each byte, or a 16-bit number written out. Other binary values are left out. */
  value: string;
}

const BINARY_HEADER = "AutoCAD Binary DXF\r\n\x1a\0";
type Size = number | "text" | "counted";
/** The size of a binary value, for the codes below each bound. */
const SIZES: [below: number, size: Size][] = [
  [10, "text"],
  [60, 8],
  [90, 2],
  [100, 4],
  [110, "text"],
  [170, 8],
  [210, 2],
  [270, 8],
  [290, 2],
  [300, 1],
  [310, "text"],
  [320, "counted"],
  [370, "text"],
  [390, 2],
  [400, "text"],
  [410, 2],
  [420, "text"],
  [430, 4],
  [440, "text"],
  [460, 4],
  [470, 8],
  [1004, "text"],
  [1005, "counted"],
  [1010, "text"],
  [1060, 8],
  [1071, 2],
  [1072, 4],
];

function* binaryGroups(bytes: Buffer): Generator<Group> {
  let at = BINARY_HEADER.length;
  // Release 12 gives a code one byte, unless that is 255.
  const isOld = bytes[at + 1] !== 0;
  while (at < bytes.length) {
    let code = isOld ? bytes.readUInt8(at++) : 255;
    if (code === 255) {
      code = bytes.readUInt16LE(at);
      at += 2;
    }
    const size = SIZES.find(([below]) => code < below)?.[1];
    const end = size === "text" ? bytes.indexOf(0, at) : at;
    if (size === undefined || end < 0) throw new StoppedReading("unreadable");
    if (size === "text") yield { code, value: bytes.toString("latin1", at, end) };
    else if (size === 2) yield { code, value: String(bytes.readInt16LE(at)) };
    at = size === "text" ? end + 1 : at + (size === "counted" ? 1 + bytes.readUInt8(at) : size);
  }
}

function* textGroups(bytes: Buffer): Generator<Group> {
  const lineEnd = bytes.includes(0x0a) ? 0x0a : 0x0d;
  let code: number | undefined;
  for (let at = bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0; at < bytes.length; ) {
    const found = bytes.indexOf(lineEnd, at);
    const end = found < 0 ? bytes.length : found;
    const line = bytes.toString("latin1", at, bytes[end - 1] === 0x0d ? end - 1 : end);
    at = end + 1;
    if (code !== undefined) yield { code, value: line };
    // A line that is no code is the rest of a text with a line break in it, and is passed over.
    code = code === undefined && /^\s*\d{1,4}\s*$/.test(line) ? Number(line) : undefined;
  }
}

export const groupsOf = (bytes: Buffer): Iterable<Group> =>
  bytes.toString("latin1", 0, BINARY_HEADER.length) === BINARY_HEADER ? binaryGroups(bytes) : textGroups(bytes);
