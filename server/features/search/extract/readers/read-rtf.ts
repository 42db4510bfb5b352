import iconv from "iconv-lite";
import { codePageNamed } from "@/server/platform/text/code-page-names";
import { type Piece, StoppedReading } from "../messages";
import { paragraphOf } from "./paragraph";

const MOST_DEPTH = 1000;
/** The code page of each `\fcharset`. */
const CHARSETS: Record<number, number> = {
  0: 1252,
  77: 10000,
  128: 932,
  129: 949,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
};
/** Groups that hold no text of the document. */
const UNSEEN = new Set(
  "fonttbl colortbl stylesheet info pict fldinst sp shprslt nonshppict nonesttables xe tc".split(" "),
);
/** Groups that do, although `\*` allows a reader to skip them. */
const SEEN = new Set(["shpinst", "footnote", "annotation", "do", "nesttableprops"]);
/** Groups that stand apart from the words around them. */
const ASIDES = new Set(["footnote", "annotation", "shptxt", "dptxbxtext", "listtext", "pntext"]);
const ENDS_PARAGRAPH = new Set(["par", "row", "nestrow", "sect", "page", "\n", "\r"]);
const SIGNS = new Map(
  Object.entries({
    cell: " | ",
    nestcell: " | ",
    line: "\n",
    tab: " ",
    "~": " ",
    _: "-",
    emdash: "—",
    endash: "–",
    emspace: " ",
    enspace: " ",
    bullet: "•",
    lquote: "‘",
    rquote: "’",
    ldblquote: "“",
    rdblquote: "”",
  }),
);

type Token = { word: string; value?: number } | { bytes: string } | "{" | "}";

function* tokensOf(source: string): Generator<Token> {
  const next = /\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([\da-fA-F]{2})|\\([\s\S])|([{}])|([^\\{}\r\n]+)/g;
  for (let found = next.exec(source); found; found = next.exec(source)) {
    const [, word, digits, hex, sign, brace, bytes = ""] = found;
    if (word === "bin") next.lastIndex += Math.max(Number(digits ?? 0), 0);
    else if (word) yield { word, value: digits ? Number(digits) : undefined };
    else if (hex) yield { bytes: String.fromCharCode(Number.parseInt(hex, 16)) };
    else if (sign) yield "\\{}".includes(sign) ? { bytes: sign } : { word: sign };
    else yield brace === "{" || brace === "}" ? brace : { bytes };
  }
}

interface Group {
  isUnseen?: boolean;
  isHidden?: boolean;
  isDeleted?: boolean;
  isAside?: boolean;
  font?: number;
  /** How many characters follow each `\u`, for readers that do not know Unicode. */
  standIns: number;
}

export async function* readRtf(file: Buffer): AsyncGenerator<Piece> {
  const outer: Group[] = [];
  const fontPages = new Map<number | undefined, string | undefined>();
  let group: Group = { standIns: 1 };
  let codePage = "cp1252";
  let defaultFont: number | undefined;
  let [paragraph, bytes, toSkip, isOptional] = ["", "", 0, false];
  const isShown = (): boolean => !group.isUnseen && !group.isHidden && !group.isDeleted;

  function obey(word: string, value: number | undefined): void {
    if (UNSEEN.has(word) || (isOptional && !SEEN.has(word))) group.isUnseen = true;
    isOptional = word === "*";
    toSkip = word === "u" ? group.standIns : 0;
    if (word === "ansicpg") codePage = codePageNamed(value ?? 0) ?? codePage;
    else if (word === "deff") defaultFont = value;
    else if (word === "f") group.font = value;
    else if (word === "fcharset") fontPages.set(group.font, codePageNamed(CHARSETS[value ?? 0] ?? 0));
    else if (word === "uc") group.standIns = value ?? 1;
    else if (word === "v") group.isHidden = value !== 0;
    else if (word === "deleted") group.isDeleted = value !== 0;
    else if (word === "plain") group = { ...group, font: undefined, isHidden: false, isDeleted: false };
    else if (ASIDES.has(word)) {
      group.isAside = true;
      paragraph += " ";
    } else if (isShown()) paragraph += word === "u" ? String.fromCharCode(value ?? 32) : (SIGNS.get(word) ?? "");
  }

  for (const token of tokensOf(file.toString("latin1"))) {
    if (typeof token === "object" && "bytes" in token) {
      if (isShown()) bytes += token.bytes.slice(toSkip);
      toSkip = Math.max(toSkip - token.bytes.length, 0);
      continue;
    }
    // Bytes are decoded together, since a character may take two.
    if (bytes)
      paragraph += iconv.decode(Buffer.from(bytes, "latin1"), fontPages.get(group.font ?? defaultFont) ?? codePage);
    bytes = "";
    if (token === "{") {
      if (outer.push(group) > MOST_DEPTH) throw new StoppedReading("unreadable");
      [group, toSkip] = [{ ...group, isAside: false }, 0];
    } else if (token === "}") {
      if (group.isAside) paragraph += " ";
      [group, toSkip] = [outer.pop() ?? group, 0];
    } else {
      obey(token.word, token.value);
      if (!ENDS_PARAGRAPH.has(token.word) || group.isUnseen) continue;
      yield paragraphOf(paragraph);
      paragraph = "";
    }
  }
  yield paragraphOf(paragraph + iconv.decode(Buffer.from(bytes, "latin1"), codePage));
}
