import { once } from "node:events";
import { PassThrough } from "node:stream";
import type { ZipFile } from "yazl";
import { streamZip } from "@/server/platform/system/stream-zip";
import { fitCell } from "../cell-text";
import { columnLetters } from "../column-letters";
import { MAX_SHEET_ROWS } from "../limits";
import type { ExportRow, ExportRows } from "../table";
import { escapeText } from "./escapes";
import {
  closingParts,
  HEADER_STYLE,
  PACKAGE_RELATIONSHIPS,
  TEXT_STYLE,
  WORKSHEET_END,
  WORKSHEET_START,
} from "./fixed-parts";

const CHUNK_LENGTH = 16_384;

export function writeXlsx(headers: readonly string[], rows: ExportRows): AsyncGenerator<Uint8Array> {
  return streamZip((zip, signal) => fill(zip, headers, rows, signal));
}

async function fill(zip: ZipFile, headers: readonly string[], rows: ExportRows, signal: AbortSignal): Promise<void> {
  zip.addBuffer(Buffer.from(PACKAGE_RELATIONSHIPS), "_rels/.rels");
  let sheetCount = 0;
  const openSheet = (): PassThrough => {
    const part = new PassThrough();
    zip.addReadStream(part, `xl/worksheets/sheet${++sheetCount}.xml`);
    part.write(WORKSHEET_START + rowXml(headers, 1, HEADER_STYLE));
    return part;
  };

  let sheet = openSheet();
  let rowNumber = 1;
  let chunk = "";
  for await (const row of rows) {
    signal.throwIfAborted();
    if (rowNumber === MAX_SHEET_ROWS) {
      sheet.end(chunk + WORKSHEET_END);
      [sheet, rowNumber, chunk] = [openSheet(), 1, ""];
    }
    chunk += rowXml(row, ++rowNumber, TEXT_STYLE);
    if (chunk.length < CHUNK_LENGTH) continue;
    if (!sheet.write(chunk)) await once(sheet, "drain", { signal });
    chunk = "";
  }
  sheet.end(chunk + WORKSHEET_END);
  for (const [path, xml] of closingParts(sheetCount)) zip.addBuffer(Buffer.from(xml), path);
}

function rowXml(row: ExportRow, number: number, textStyle: number): string {
  const cells = row.map((value, column) => {
    if (value === null || value === "") return "";
    const reference = columnLetters(column) + number;
    if (typeof value === "number" && Number.isFinite(value)) return `<c r="${reference}"><v>${value}</v></c>`;
    const text = escapeText(fitCell(String(value)));
    // Inline, because a table of shared strings would have to be held in memory until the end.
    return `<c r="${reference}" s="${textStyle}" t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
  });
  return `<row r="${number}">${cells.join("")}</row>`;
}
