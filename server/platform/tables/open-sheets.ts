import { constants } from "node:buffer";
import { Archive } from "./containers/archive";
import { isCompoundFile, openCompoundFile, wrapsEncryptedPackage } from "./containers/compound-file";
import { decodeText, unicodeForm } from "./csv/decode-text";
import { csvSheets } from "./csv/read-csv";
import { maxKeptCharacters, maxUnpackedBytes } from "./limits";
import { isOpenDocument } from "./ods/open-document";
import { odsSheets } from "./ods/read-ods";
import { type Report, Unreadable } from "./report";
import type { Sheet } from "./sheet";
import type { TableOptions } from "./table";
import { workbookStream, xlsSheets } from "./xls/read-xls";
import { xlsxSheets } from "./xlsx/read-xlsx";

// A database export may have one in a value. A binary format has many in its first kilobyte.
const MAX_STRAY_NULS = 4;
const OTHER_DOCUMENT = /^\s*(?:%PDF-|\{\\rtf|<\?xml|<!doctype|<html|<table)/i;

/** Tells the format by content, since names lie: many an ".xls" is text. */
export async function openSheets(bytes: Buffer, options: TableOptions, report: Report): Promise<Sheet[]> {
  if (bytes.length > Math.min(maxUnpackedBytes(options.maxRows), constants.MAX_STRING_LENGTH))
    throw new Unreadable("tooLarge");
  const start = bytes.toString("latin1", 0, 1024);
  const reading = { keptCharacters: maxKeptCharacters(options.maxRows) };
  if (start.startsWith("PK\x03\x04") || start.startsWith("PK\x05\x06")) {
    const archive = await Archive.open(bytes, maxUnpackedBytes(options.maxRows));
    return (isOpenDocument(archive) ? odsSheets : xlsxSheets)(archive, reading);
  }
  if (isCompoundFile(bytes)) {
    if (wrapsEncryptedPackage(bytes)) throw new Unreadable("passwordProtected");
    const stream = workbookStream(openCompoundFile(bytes));
    if (!stream) throw new Unreadable("notATable");
    return xlsSheets(stream, reading);
  }
  const isBinary = start.split("\0").length - 1 > MAX_STRAY_NULS && !unicodeForm(bytes);
  if (isBinary || OTHER_DOCUMENT.test(start)) throw new Unreadable("notATable");
  return csvSheets(await decodeText(bytes, options.encoding, report), options.maxRows, report);
}
