import { constants } from "node:buffer";
import { decodeText, unicodeForm } from "./csv/decode-text";
import { csvSheets } from "./csv/read-csv";
import { maxUnpackedBytes } from "./limits";
import { type Report, Unreadable } from "./report";
import type { Sheet } from "./sheet";
import type { TableOptions } from "./table";
import { xlsxSheets } from "./xlsx/read-xlsx";

const COMPOUND_FILE = "\xd0\xcf\x11\xe0";
// Office keeps an encrypted workbook in the container of the old formats, as a stream of this name.
const ENCRYPTED_PACKAGE = Buffer.from("EncryptedPackage", "utf16le");
// A database export may have one in a value. A binary format has many in its first kilobyte.
const MAX_STRAY_NULS = 4;
const OTHER_DOCUMENT = /^\s*(?:%PDF-|\{\\rtf|<\?xml|<!doctype|<html|<table)/i;

/** Tells the format by content, since names lie: many an ".xls" is text. */
export async function openSheets(bytes: Buffer, options: TableOptions, report: Report): Promise<Sheet[]> {
  if (bytes.length > Math.min(maxUnpackedBytes(options.maxRows), constants.MAX_STRING_LENGTH))
    throw new Unreadable("tooLarge");
  const start = bytes.toString("latin1", 0, 1024);
  if (start.startsWith("PK\x03\x04") || start.startsWith("PK\x05\x06")) return xlsxSheets(bytes, options.maxRows);
  if (start.startsWith(COMPOUND_FILE)) {
    throw new Unreadable(bytes.includes(ENCRYPTED_PACKAGE) ? "passwordProtected" : "oldExcel");
  }
  const isBinary = start.split("\0").length - 1 > MAX_STRAY_NULS && !unicodeForm(bytes);
  if (isBinary || OTHER_DOCUMENT.test(start)) throw new Unreadable("notATable");
  return csvSheets(await decodeText(bytes, options.encoding, report), options.maxRows, report);
}
