import { isUtf8 } from "node:buffer";
import { Parser } from "htmlparser2";
import iconv from "iconv-lite";
import { unicodeForm } from "@/server/platform/tables/csv/decode-text";
import type { Piece } from "../messages";
import { paragraphOf } from "./paragraph";

const STEP = 2 ** 16;
const words = (list: string): Set<string> => new Set(list.split(" "));
// Beside HTML's elements are those of Office 2003's XML, which programs export as ".xls" and ".doc".
const UNSEEN = words("script style template xml bindata binary-data documentproperties instrtext deltext settings");
const BLOCKS = words(
  "p div li dt dd tr td th table caption h h1 h2 h3 h4 h5 h6 hr title pre blockquote section article header footer option cell row",
);
const bare = (name: string): string => name.slice(name.indexOf(":") + 1);

/** The text that a browser would show. */
export function* markupText(markup: string): Generator<Piece> {
  const finished: Piece[] = [];
  let [block, unseen] = ["", 0];
  const endBlock = (): void => {
    if (block) finished.push(paragraphOf(block));
    block = "";
  };
  const meet = (name: string, step: number): void => {
    if (UNSEEN.has(name)) unseen += step;
    else if (BLOCKS.has(name)) endBlock();
    else if (name === "br" || name === "tab") block += "\n";
  };
  const parser = new Parser(
    {
      onopentagname: (name) => meet(bare(name), 1),
      onclosetag: (name) => meet(bare(name), -1),
      ontext(text) {
        if (unseen <= 0) block += text;
      },
    },
    { recognizeSelfClosing: true, recognizeCDATA: true },
  );
  for (let start = 0; start < markup.length; start += STEP) {
    parser.write(markup.slice(start, start + STEP));
    yield* finished.splice(0);
  }
  parser.end();
  endBlock();
  yield* finished;
}

/** Bytes that are sound UTF-8 are taken for it, whatever they declare. */
export function decodeMarkup(bytes: Buffer, given = "cp1252"): string {
  const declared = /(?:charset|encoding)=["']?([\w-]+)/i.exec(bytes.toString("latin1", 0, 4096))?.[1] ?? "";
  const codePage = iconv.encodingExists(declared) && !/^utf-?(16|32)/i.test(declared) ? declared : given;
  return iconv.decode(bytes, unicodeForm(bytes) ?? (isUtf8(bytes) ? "utf-8" : codePage));
}

export async function* readMarkup(bytes: Buffer): AsyncGenerator<Piece> {
  yield* markupText(decodeMarkup(bytes));
}
