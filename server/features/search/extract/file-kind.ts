export type FileKind = "pdf" | "picture" | "zipped" | "compound" | "rtf" | "mail" | "markup" | "dxf" | "ifc" | "text";

export const TELLING_BYTES = 1024;

type Signs = [RegExp, FileKind][];

/** These begin no ordinary text, so they count under any name. */
const SIGNATURES: Signs = [
  [/^504b0304/, "zipped"],
  [/^d0cf11e0/, "compound"],
  [/^(ffd8ff|89504e47|49492a00|4d4d002a)/, "picture"],
];
const OPENINGS: Signs = [
  [/^%PDF-/, "pdf"],
  [/^\s*\{\\rtf/, "rtf"],
  [/^AutoCAD Binary DXF|^\s*(999 *\r?\n.*\r?\n *)*0\s+SECTION\s+2\s/, "dxf"],
  [/^\s*ISO-10303-21\s*;/, "ifc"],
];
const TEXT_NAME = /\.(txt|text|csv|tsv|md|log|json|xml)$/i;
const MAIL_HEADER = /^(Received|Return-Path|Delivered-To|Message-ID|MIME-Version):/im;
const HTML = /^\s*<(!--|!doctype html|(html|head|meta|body|table|style|div)\b)/i;
const OFFICE_XML = /^\s*<\?xml.*(<html|urn:schemas-microsoft-com:office|mso-application|<office:document)/is;
const NAMES: Signs = [
  [/\.pdf$/i, "pdf"],
  [/\.(eml|mht|mhtml)$/i, "mail"],
  [/\.x?html?$/i, "markup"],
  [/\.dxf$/i, "dxf"],
  // Programs export plain text under Office's names. Other text, such as a model's, is mostly coordinates.
  [/\.(doc|xls|rtf)$|(^|\/)[^./]+$/i, "text"],
];

const match = (signs: Signs, text: string): FileKind | undefined => signs.find(([sign]) => sign.test(text))?.[1];

/** Which reader to try, from a file's first bytes and, where they leave it open, its name. */
export function kindOf(name: string, start: Buffer): FileKind | undefined {
  const opening = start
    .toString(start.toString("hex", 0, 2) === "fffe" ? "utf16le" : "latin1", 0, TELLING_BYTES)
    .replace(/^(\ufeff|\xef\xbb\xbf)/, "");
  const certain = match(SIGNATURES, start.toString("hex", 0, 4)) ?? match(OPENINGS, opening);
  if (certain) return certain;
  if (TEXT_NAME.test(name)) return "text";
  if (/^(From |[\w-]+:)/.test(opening) && MAIL_HEADER.test(opening)) return "mail";
  if (HTML.test(opening) || OFFICE_XML.test(opening)) return "markup";
  // Readers allow other bytes before the header.
  return opening.includes("%PDF-") ? "pdf" : match(NAMES, name);
}
