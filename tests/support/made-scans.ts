import { crc32, deflateSync } from "node:zlib";
import { openPdf } from "@/server/features/search/extract/pages/pdfium";
import { pictureAsPdf } from "@/server/features/search/ocr/picture-as-pdf";
import { fixture, makePdf } from "./made-pdfs";

/** The grey pixels of a PDF's first page: `{width, height, data}`. */
export async function scanOf(bytes, dpi = 200) {
  const pdf = await openPdf(bytes);
  return pdf
    .getPage(0)
    .render({ scale: dpi / 72, colorSpace: "Gray", render: "bitmap" })
    .finally(() => pdf.destroy());
}

export const slipSaying = (text) => scanOf(makePdf([{ text }], "300 200"));

/** Small print all over a page, which takes tesseract many seconds. */
export function denseScan() {
  const lines = Array.from(
    { length: 110 },
    (_, n) => `BT /F 6 Tf 10 ${820 - 7 * n} Td (${"The quay wall is founded on bored piles. ".repeat(5)}) Tj ET`,
  );
  return scanOf(makePdf([{ draw: lines.join(" ") }], "595 842"), 300);
}

export const thaiLetter = (dpi) => scanOf(fixture("register/files/letter-0001.pdf"), dpi);

export function asPdf({ width, height, data }, { dpi = 200, orientation = 1 } = {}) {
  return pictureAsPdf({
    columns: width,
    rows: height,
    encoding: "/ColorSpace /DeviceGray /BitsPerComponent 8 /Filter /FlateDecode",
    data: deflateSync(data),
    width: (width * 72) / dpi,
    height: (height * 72) / dpi,
    orientation,
  });
}

function word(number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(number);
  return bytes;
}

export function asPng({ width, height, data }) {
  const chunk = (type, ...contents) => {
    const body = Buffer.concat([Buffer.from(type), ...contents]);
    return [word(body.length - 4), body, word(crc32(body))];
  };
  const rows = Array.from({ length: height }, (_, row) => [
    Buffer.of(0),
    data.subarray(row * width, (row + 1) * width),
  ]);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    ...chunk("IHDR", word(width), word(height), Buffer.of(8, 0, 0, 0, 0)),
    ...chunk("IDAT", deflateSync(Buffer.concat(rows.flat()))),
    ...chunk("IEND"),
  ]);
}

/** A page for each picture, which may bring `tags` of its own by number. */
export function asTiff(...pages) {
  const parts = [Buffer.from("4d4d002a", "hex")];
  for (const { width, height, data, tags } of pages) {
    const start = Buffer.concat(parts).length + 4;
    const all = { 256: width, 257: height, 258: 8, 259: 1, 262: 1, 273: start, 278: height, 279: data.length, ...tags };
    const entries = Object.entries(all).flatMap(([tag, value]) => [
      word(Number(tag) * 2 ** 16 + 4),
      word(1),
      word(value),
    ]);
    parts.push(word(start + data.length), data, Buffer.of(0, entries.length / 3), ...entries);
  }
  return Buffer.concat([...parts, word(0)]);
}

export function withOrientation(jpeg, orientation) {
  const exif = `ffe100224578696600004d4d002a000000080001011200030000000100${orientation.toString().padStart(2, "0")}000000000000`;
  return Buffer.concat([jpeg.subarray(0, 2), Buffer.from(exif, "hex"), jpeg.subarray(2)]);
}
