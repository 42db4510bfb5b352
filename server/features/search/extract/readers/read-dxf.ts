import { codePageNamed } from "@/server/platform/text/code-page-names";
import { type Piece, StoppedReading } from "../messages";
import { groupsOf } from "./dxf-groups";
import { decodeOldText } from "./old-text";
import { paragraphOf } from "./paragraph";

/** The codes that hold each entity's text. A long text comes in pieces of code 3, and ends with code 1. */
const TEXT_CODES = new Map(
  Object.entries({
    TEXT: [1],
    ATTDEF: [1],
    ARCALIGNEDTEXT: [1],
    MTEXT: [1, 3],
    ATTRIB: [1, 3],
    DIMENSION: [1],
    ARC_DIMENSION: [1],
    MULTILEADER: [302, 304],
    MLEADER: [302, 304],
    ACAD_TABLE: [1, 302],
  }),
);
const ONE_LINE = new Set(["TEXT", "ATTDEF", "ARCALIGNEDTEXT"]);
const LEADER_STRUCTURE = /^LEADER(_LINE)?\{$/;
const ATTRIBUTE_FLAGS = 70;
const INVISIBLE = 1;
const SYMBOLS: Record<string, string> = { c: "Ø", d: "°", p: "±", "%": "%" };

function withoutFormatting(text: string): string {
  const code = /\\([\\{}])|\\S([^;]{0,200});|\\[ACcFfHpQTW][^;\\]{0,200};|\\[LlOoKk]|[{}]|(\\[PNX~]|\^[IJ]|<>)/g;
  return text.replace(code, (_, sign?: string, stack?: string, gap?: string) => {
    if (stack !== undefined) return ` ${stack.replace("#", "/").replace("^", " ")} `;
    return sign ?? (gap ? "\n" : "");
  });
}

function shownText(entity: string, stored: string): string {
  const text = stored
    .replace(/\\U\+([\da-f]{4})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
    .replace(/%%(\d{3}|[cdpouk%])/gi, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number(code)) : (SYMBOLS[code.toLowerCase()] ?? ""),
    );
  return (ONE_LINE.has(entity) ? text : withoutFormatting(text)).trim();
}

/** Each different text once, since a drawing repeats its labels. */
export async function* readDxf(bytes: Buffer): AsyncGenerator<Piece> {
  const seen = new Set<string>();
  let codePage: string | undefined;
  let [entity, variable, start, isInvisible] = ["", "", "", false];
  let flags: number | undefined;
  let texts: string[] = [];
  for (const { code, value } of groupsOf(bytes)) {
    if (code === 0) {
      for (const stored of isInvisible ? [] : [...texts, start]) {
        const text = stored && shownText(entity, decodeOldText(Buffer.from(stored, "latin1"), codePage));
        if (text && !seen.has(text)) yield paragraphOf(text);
        seen.add(text);
      }
      [entity, texts, start, flags, isInvisible] = [value.trim(), [], "", undefined, false];
      if (entity === "EOF") return;
    } else if (code === 9) variable = value.trim();
    else if (code === 3 && variable === "$DWGCODEPAGE") {
      [codePage, variable] = [codePageNamed(Number(/\d+/.exec(value)?.[0])), ""];
    } else if (code === ATTRIBUTE_FLAGS && entity.startsWith("ATT")) {
      flags ??= Number(value);
      isInvisible = (flags & INVISIBLE) > 0;
    } else if (TEXT_CODES.get(entity)?.includes(code) && !LEADER_STRUCTURE.test(value)) {
      if (code !== 3) texts.push(start + value);
      start = code === 3 ? start + value : "";
    }
  }
  throw new StoppedReading("unreadable");
}
