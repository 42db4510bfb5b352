import { Parser } from "htmlparser2";
import iconv from "iconv-lite";
import { unicodeForm } from "../csv/decode-text";
import { MIB } from "../limits";
import { Unreadable } from "../report";

const MAX_DEPTH = 64;
// Bounds what the parser holds of one tag, comment or text.
const MAX_BYTES_BETWEEN_TAGS = MIB;

export type Attributes = Record<string, string | undefined>;

/** Element names come without their namespace prefix, which each program chooses for itself. */
export interface XmlHandlers {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  /** For text with elements inside it. `path` has the elements that are open. */
  text?(text: string, path: readonly string[]): void;
  /** `text` is what stood between the previous tag and this one. */
  close?(name: string, text: string, parent: string | undefined, path: readonly string[]): void;
}

/** Pauses after each piece, so that the caller can pass on what its handlers found. No declared entity is expanded. */
export async function* parseInSteps(part: AsyncIterable<Buffer>, handlers: XmlHandlers): AsyncGenerator<void> {
  const path: string[] = [];
  let text = "";
  let bytesSinceTag = 0;
  const parser = new Parser(
    {
      onopentag(qualified, attributes) {
        const name = qualified.slice(qualified.indexOf(":") + 1);
        handlers.open(name, attributes, path.at(-1));
        if (path.push(name) > MAX_DEPTH) throw new Unreadable("damaged");
        text = "";
        bytesSinceTag = 0;
      },
      ontext(more) {
        text += more;
        handlers.text?.(more, path);
      },
      onclosetag() {
        const name = path.pop() ?? "";
        handlers.close?.(name, text, path.at(-1), path);
        text = "";
      },
    },
    { xmlMode: true },
  );

  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  for await (const piece of part) {
    bytesSinceTag += piece.length;
    if (bytesSinceTag > MAX_BYTES_BETWEEN_TAGS) throw new Unreadable("tooLarge");
    decoder ??= iconv.getDecoder(unicodeForm(piece) ?? "utf-8");
    parser.write(decoder.write(piece));
    yield;
  }
  // The parser forgives a part that stops half-way, and its missing rows would go unnoticed.
  if (path.length > 0) throw new Unreadable("damaged");
}

export async function parseXml(part: AsyncIterable<Buffer>, handlers: XmlHandlers): Promise<void> {
  for await (const _ of parseInSteps(part, handlers));
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}
