import { fitCell } from "../cell-text";
import type { ExportRow, ExportRows } from "../table";
import { guard } from "./text-guard";

const CHUNK_LENGTH = 16_384;

export async function* writeCsv(headers: readonly string[], rows: ExportRows): AsyncGenerator<Uint8Array> {
  // Without the byte-order mark Excel reads the machine's code page, and Thai is lost.
  let chunk = `\ufeff${line(headers)}`;
  for await (const row of rows) {
    chunk += line(row);
    if (chunk.length < CHUNK_LENGTH) continue;
    yield Buffer.from(chunk);
    chunk = "";
  }
  if (chunk) yield Buffer.from(chunk);
}

function line(row: ExportRow): string {
  return `${row.map(field).join(",")}\r\n`;
}

function field(value: ExportRow[number]): string {
  if (value === null) return "";
  if (typeof value === "number" && Number.isFinite(value)) return String(value);
  const text = fitCell(guard(String(value)));
  // The other separators too, since a spreadsheet may be set to split at any of them.
  return /[",;|\t\r\n]|^\s/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
