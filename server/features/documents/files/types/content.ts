import iconv from "iconv-lite";
import type { Content } from "@/domain/files/formats";
import { unicodeForm } from "@/server/platform/tables/csv/decode-text";

/** Each is matched against the first bytes in hex. They are long enough that no ordinary text begins like one. */
const signatures: [Content, RegExp][] = [
  ["zip", /^504b(0304|0506|0708|3030504b)/],
  ["compound", /^d0cf11e0a1b11ae1/],
  ["biff", /^09(00|02|04|08)(04|06|08|10)00/],
  ["png", /^89504e470d0a1a0a/],
  ["jpeg", /^ffd8ff/],
  ["gif", /^474946383[79]61/],
  ["webp", /^52494646.{8}57454250/],
  ["bmp", /^424d.{24}(0c|10|28|34|38|40|6c|7c)000000/],
  ["tiff", /^(49492[ab]00|4d4d002[ab])/],
  ["avif", /^0000.{4}66747970(.{8}){0,6}617669(66|73)/],
  ["heic", /^0000.{4}66747970(6865(69|76)..|6d(69|73)6631)/],
  ["jp2", /^(0000000c6a5020200d0a870a|ff4fff51)/],
  ["archive", /^(526172211a07|377abcaf271c|1f8b08)/],
];

const OFFICE_PART = /\[Content_Types\]\.xml|_rels[/\\]|docProps[/\\]|(word|xl|ppt)[/\\]|vnd\.oasis\.|META-INF\//i;

const textPatterns: [Content, RegExp][] = [
  ["dxf", /^[ \t]*0[ \t]*[\r\n]\s*SECTION/im],
  ["ifc", /ISO-10303-21\s*;/i],
  ["mail", /^(from|to|subject|date|received|return-path|message-id|mime-version|content-type)[ \t]*:/im],
  ["svg", /^\s*(?=<)[\s\S]{0,2000}<svg[\s>]/i],
  ["html", /^\s*(?=<)[\s\S]{0,2000}<(!doctype html|html|head|body|table|script)[\s>]/i],
  ["xml", /^\s*</],
];

function isProgram(head: Buffer): boolean {
  if (/^(7f454c46|c[ef]faedfe|cafebabe|4c0000000114020000000000)/.test(head.toString("hex", 0, 12))) return true;
  if (head.length < 64 || head.toString("latin1", 0, 2) !== "MZ") return false;
  const header = head.readUInt32LE(60);
  return head.toString("latin1", header, header + 4) === "PE\0\0";
}

/** Any code page will do, since all that is looked for is ASCII. Old programs pad text with NULs. */
function asText(head: Buffer): string | undefined {
  const text = iconv.decode(head, unicodeForm(head) ?? "latin1").replace(/^(\xef\xbb\xbf)+/, "");
  let end = text.length;
  while (end > 0 && text[end - 1] === "\0") end--;
  if (end === 0 && text.length > 0) return undefined;
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary data from text
  const controls = text.slice(0, end).match(/[\x00-\x08\x0e-\x19\x1c-\x1f]/g)?.length ?? 0;
  // A tenth of random bytes are such characters.
  return controls <= Math.max(1, end / 50) ? text : undefined;
}

/** Everything that a file with these first bytes can be read as, the most telling first. */
export function contentsOf(head: Buffer): [Content, ...Content[]] {
  if (head.length === 0) return ["empty"];
  if (isProgram(head)) return ["program"];
  const start = head.toString("hex", 0, 48);
  const bytes = head.toString("latin1");
  const [marked] = signatures.find(([, signature]) => signature.test(start)) ?? [];
  if (marked === "zip" && OFFICE_PART.test(bytes)) return ["package", "zip"];
  if (marked) return [marked];

  const found: Content[] = [];
  // Readers look for the header, and scanners and mail gateways do put things before it.
  if (/%PDF-\d|%!PS-Adobe-\d\.\d PDF-\d/.test(bytes)) found.push("pdf");
  if (/^(AC\d[\d.]\d|MC0\.0)/.test(bytes) && bytes.includes("\0")) found.push("dwg");
  if (bytes.startsWith("AutoCAD Binary DXF")) found.push("dxf");
  // Pictures in RTF may be binary.
  if (/^(\xef\xbb\xbf)?\s*\{\\rt/.test(bytes)) found.push("rtf");
  const text = asText(head);
  if (text !== undefined)
    found.push(...textPatterns.filter(([, pattern]) => pattern.test(text)).map(([content]) => content), "text");
  const [first = "unknown", ...others] = found;
  return [first, ...others];
}
