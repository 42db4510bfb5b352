import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { pacer, pieces } from "../pace";
import { type Report, Unreadable } from "../report";
import type { TableOptions } from "../table";
import { type CodePage, detectCodePage, refuseIfAlsoThai } from "./code-page";

type UnicodeForm = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

// The mark of UTF-32LE begins with that of UTF-16LE, so it comes first.
const BYTE_ORDER_MARKS: [string, UnicodeForm][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];
const UTF8_THAI_WORD = /(?:\xe0[\xb8\xb9][\x80-\xbf]){3}/;

/** The form that a byte-order mark declares, or UTF-16 where every other byte is the high byte of Latin or Thai. */
export function unicodeForm(bytes: Buffer): UnicodeForm | undefined {
  const start = bytes.toString("hex", 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];

  const sample = bytes.subarray(0, 4096);
  const highBytes = (parity: number): number =>
    sample.filter((byte, index) => index % 2 === parity && (byte === 0x00 || byte === 0x0e)).length;
  const [even, odd] = [highBytes(0), highBytes(1)];
  if (Math.max(even, odd) <= sample.length / 4 || Math.min(even, odd) > sample.length / 20) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Any text as UTF-8 without a byte-order mark. What the file itself declares wins over what was chosen. */
export async function decodeText(bytes: Buffer, chosen: TableOptions["encoding"], report: Report): Promise<Buffer> {
  const encoding = unicodeForm(bytes) ?? chosen ?? detectEncoding(bytes);
  if (encoding === "utf-8" && isUtf8(bytes)) {
    let start = 0;
    // Programs that add a mark do not always look for one first.
    while (bytes.toString("hex", start, start + 3) === "efbbbf") start += 3;
    return bytes.subarray(start);
  }

  report.note("encoding", { encoding });
  const decoder = iconv.getDecoder(encoding);
  const pace = pacer();
  const decoded: Buffer[] = [];
  let line = 1;
  const keep = (text: string): void => {
    const [sound = "", damaged] = text.split("\ufffd", 2);
    line += sound.split("\n").length - 1;
    if (damaged !== undefined) throw new Unreadable("wrongEncoding", { encoding, line });
    decoded.push(Buffer.from(text));
  };
  for (const piece of pieces(bytes)) {
    keep(decoder.write(piece));
    await pace();
  }
  keep(decoder.end() ?? "");
  return Buffer.concat(decoded);
}

function detectEncoding(bytes: Buffer): "utf-8" | CodePage {
  if (isUtf8(bytes)) {
    refuseIfAlsoThai(bytes);
    return "utf-8";
  }
  // UTF-8 with a few foreign bytes must be refused: read in a code page, all the rest of it would turn to nonsense.
  const sample = bytes.toString("utf8", 0, 262_144);
  const sound = sample.match(/[\x80-\ufffc]/g)?.length ?? 0;
  const damaged = sample.match(/\ufffd/g)?.length ?? 0;
  return sound > 2 * damaged || UTF8_THAI_WORD.test(bytes.toString("latin1")) ? "utf-8" : detectCodePage(bytes);
}
