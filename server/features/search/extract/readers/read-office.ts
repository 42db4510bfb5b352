import type { Archive } from "@/server/platform/tables/containers/archive";
import { parseInSteps, parseXml } from "@/server/platform/tables/containers/parse-xml";
import { plainNumber } from "@/server/platform/tables/number-formats";
import { unescapeText } from "@/server/platform/tables/xlsx/escapes";
import { xlsxSheets } from "@/server/platform/tables/xlsx/read-xlsx";
import { type Limits, type Piece, StoppedReading } from "../messages";
import { forSearch, readSheets } from "./read-sheets";

export const CONTENT_TYPES = "[Content_Types].xml";
const PART_WITH_TEXT = /\.(main|header|footer|footnotes|endnotes|comments|sharedStrings|worksheet|slide|drawing)\+xml$/;
/** Paragraphs, cells and shared strings. Runs inside one are joined, since an editor splits words between them. */
const ENDS_WORD = new Set(["p", "c", "si", "comment", "tab", "br", "cr"]);

/** The kind of each, by path. */
async function partsWithText(archive: Archive): Promise<Map<string, string>> {
  const parts = new Map<string, string>();
  if (archive.has(CONTENT_TYPES)) {
    await parseXml(archive.read(CONTENT_TYPES, Infinity), {
      open(_, { PartName = "", ContentType = "" }) {
        const kind = PART_WITH_TEXT.exec(ContentType)?.[1];
        if (kind) parts.set(PartName.slice(1), kind);
      },
    });
  }
  // Some writers leave the main part to the default type of its extension.
  parts.set("word/document.xml", "main");
  return new Map([...parts].filter(([part]) => archive.has(part)));
}

async function* readPart(part: AsyncIterable<Buffer>): AsyncGenerator<Piece> {
  let finished = "";
  let current = "";
  let cellType: string | undefined;
  const steps = parseInSteps(part, {
    open(name, { t }) {
      if (name === "c") cellType = t;
    },
    close(name, text, _, path) {
      if (name === "t" && !path.includes("rPh")) current += text;
      else if (name === "noBreakHyphen") current += "-";
      else if (name === "v" && cellType === "str") current += text;
      else if (name === "v" && text && (cellType ?? "n") === "n") current += plainNumber(Number(text));
      else if (ENDS_WORD.has(name)) {
        finished += `${unescapeText(current)} | `;
        current = "";
      }
    },
  });
  for await (const _ of steps) {
    yield { text: finished };
    finished = "";
  }
  yield { text: current };
}

/** docx, xlsx and pptx. */
export async function* readOffice(archive: Archive, limits: Limits): AsyncGenerator<Piece> {
  let parts = [...(await partsWithText(archive))];
  if (parts.length === 0) throw new StoppedReading("unsupported");
  if (parts.some(([, kind]) => kind === "worksheet")) {
    try {
      yield* readSheets(await xlsxSheets(archive, forSearch(limits)));
      parts = parts.filter(([, kind]) => kind !== "worksheet" && kind !== "sharedStrings");
    } catch {
      // Cells that make no sound table are still read, as they are stored.
    }
  }
  for (const [part] of parts) yield* readPart(archive.read(part, Infinity));
}
