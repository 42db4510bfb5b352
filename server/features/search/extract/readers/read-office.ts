import { Unreadable } from "@/server/platform/tables/report";
import { Archive } from "@/server/platform/tables/xlsx/archive";
import { unescapeText } from "@/server/platform/tables/xlsx/escapes";
import { parseInSteps, parseXml } from "@/server/platform/tables/xlsx/parse-xml";
import { COMPOUND_FILE } from "../file-kind";
import { type Ending, type Limits, type Piece, StoppedReading } from "../messages";

const CONTENT_TYPES = "[Content_Types].xml";
const PART_WITH_TEXT = /\.(main|header|footer|footnotes|endnotes|comments|sharedStrings|worksheet|slide|drawing)\+xml$/;
/** Paragraphs, cells and shared strings. Runs inside one are joined, since an editor splits words between them. */
const ENDS_WORD = new Set(["p", "c", "si", "comment", "tab", "br", "cr"]);

const endings: Record<string, Ending> = { tooLarge: "too-large", passwordProtected: "password" };

async function partsWithText(archive: Archive): Promise<Set<string>> {
  const parts = new Set<string>();
  if (archive.has(CONTENT_TYPES)) {
    await parseXml(archive.read(CONTENT_TYPES, Infinity), {
      open(_, { PartName = "", ContentType = "" }) {
        if (PART_WITH_TEXT.test(ContentType)) parts.add(PartName.slice(1));
      },
    });
  }
  // Some writers leave the main part to the default type of its extension.
  return new Set([...parts, "word/document.xml"].filter((part) => archive.has(part)));
}

async function* readPart(part: AsyncIterable<Buffer>): AsyncGenerator<Piece> {
  let finished = "";
  let current = "";
  let cellType: string | undefined;
  const steps = parseInSteps(part, {
    open(name, { t }) {
      if (name === "c") cellType = t;
    },
    close(name, text, parent) {
      if (name === "t" && parent !== "rPh") current += text;
      else if (name === "noBreakHyphen") current += "-";
      else if (name === "v" && cellType === "str") current += text;
      // Excel shows 15 digits, which hides the noise of binary fractions.
      else if (name === "v" && text && (cellType ?? "n") === "n") current += Number(Number(text).toPrecision(15));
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
export async function* readOffice(bytes: Buffer, { unpackedBytes }: Limits): AsyncGenerator<Piece> {
  if (bytes.toString("hex", 0, 4) === COMPOUND_FILE)
    throw new StoppedReading(bytes.includes("EncryptedPackage", 0, "utf16le") ? "password" : "unsupported");
  try {
    const archive = await Archive.open(bytes, unpackedBytes);
    const parts = await partsWithText(archive);
    if (parts.size === 0) throw new StoppedReading("unsupported");
    for (const part of parts) yield* readPart(archive.read(part, Infinity));
  } catch (error) {
    throw error instanceof Unreadable ? new StoppedReading(endings[error.key] ?? "unreadable") : error;
  }
}
