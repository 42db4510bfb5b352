import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { unicodeForm } from "@/server/platform/tables/csv/decode-text";
import { type Piece, StoppedReading } from "../messages";

const PIECE_BYTES = 2 ** 16;

/** Nobody is there to ask, so a text in an unnamed code page is read in both that it may be in. */
function encodingsOf(bytes: Buffer): string[] {
  const declared = unicodeForm(bytes);
  if (declared) return [declared];
  if (bytes.subarray(0, 1024).includes(0)) throw new StoppedReading("unsupported");
  if (isUtf8(bytes)) return ["utf-8"];
  const sample = bytes.toString("utf8", 0, 4 * PIECE_BYTES);
  const count = (characters: RegExp): number => sample.match(characters)?.length ?? 0;
  return count(/[\x80-\ufffc]/g) > 2 * count(/\ufffd/g) ? ["utf-8"] : ["windows-874", "windows-1252"];
}

/** In pieces that end between words, where the text has any. */
export async function* readPlain(bytes: Buffer): AsyncGenerator<Piece> {
  for (const encoding of encodingsOf(bytes)) {
    const decoder = iconv.getDecoder(encoding);
    let rest = "";
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      const text = rest + decoder.write(bytes.subarray(start, start + PIECE_BYTES));
      const gap = Math.max(text.lastIndexOf(" "), text.lastIndexOf("\n"));
      const cut = gap >= 0 && text.length - gap < PIECE_BYTES ? gap + 1 : text.length;
      yield { text: text.slice(0, cut) };
      rest = text.slice(cut);
    }
    yield { text: `${rest}${decoder.end() ?? ""}\n` };
  }
}
