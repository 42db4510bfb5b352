import { type Piece, StoppedReading } from "../messages";
import { decodeOldText } from "./old-text";
import { paragraphOf } from "./paragraph";

const [QUOTE, SLASH, STAR, BRACKET] = Buffer.from("'/*(");
/** IFC's own form, which is an object's first attribute. */
const GLOBAL_ID = /^[0-3][\w$]{21}$/;
const UUID = /^\{?[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}(-[\da-f]{8})?\}?$/i;
const ESCAPE = /''|\\\\|\\X([24])\\([\da-fA-F]*)\\X0\\|\\X\\([\da-fA-F]{2})|\\S\\(''|.)|\\P[A-I]\\/g;

function unescaped(text: string): string {
  return text.replace(ESCAPE, (found, width?: string, wide?: string, byte?: string, shifted?: string) => {
    const units = wide?.match(width === "2" ? /.{4}/g : /.{8}/g) ?? (byte ? [byte] : undefined);
    if (units) return units.map((hex) => String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff))).join("");
    if (shifted) return String.fromCharCode(shifted.charCodeAt(0) + 128);
    return found.length === 2 ? found.charAt(0) : "";
  });
}

/** Each different string of a model once: names, descriptions and the values of properties. */
export async function* readIfc(bytes: Buffer): AsyncGenerator<Piece> {
  const seen = new Set<string>();
  let before: number | undefined;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === SLASH && bytes[at + 1] === STAR) {
      at = bytes.indexOf("*/", at + 2) + 1;
      if (at === 0) throw new StoppedReading("unreadable");
    } else if (byte === QUOTE) {
      let end = bytes.indexOf(byte, at + 1);
      while (end > 0 && bytes[end + 1] === QUOTE) end = bytes.indexOf(byte, end + 2);
      if (end < 0) throw new StoppedReading("unreadable");
      // Writers break long lines anywhere, and the break is no part of the string.
      const stored = bytes.toString("latin1", at + 1, end).replace(/[\r\n]/g, "");
      at = end;
      if (stored && !seen.has(stored) && !(before === BRACKET && GLOBAL_ID.test(stored)) && !UUID.test(stored)) {
        seen.add(stored);
        yield paragraphOf(unescaped(decodeOldText(Buffer.from(stored, "latin1"))));
      }
    }
    if (byte > 0x20) before = byte;
  }
}
