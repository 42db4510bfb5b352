import UTIF, { type IFD } from "utif2";
import { StoppedReading } from "../extract/messages";
import { openPdf } from "../extract/pages/pdfium";
import { type PicturePage, tag } from "../extract/pages/picture-pages";
import { DPI, type Drawn, drawPdfPage, LONGEST_SIDE, MOST_PIXELS } from "./draw-pdf-page";
import { type Picture, pictureAsPdf } from "./picture-as-pdf";

/** Of one page of a TIFF, unpacked. An A0 drawing in black and white at 600 dpi takes 67 MiB. */
const MOST_TIFF_BYTES = 2 ** 28;
const ROWS_AT_ONCE = 64;
const JPEG_COLOURS: Record<number, string> = { 1: "/DeviceGray", 4: "/DeviceCMYK /Decode [1 0 1 0 1 0 1 0]" };

/** In points. A picture that does not tell its resolution is taken for a page, but is at most doubled, and never shrunk. */
function sizeOf({ columns, rows }: PicturePage, [x = 0, y = 0]: number[] = []): Pick<Picture, "width" | "height"> {
  // Programs write 72 or 96 where they know nothing. A fax has 204 by 98.
  if (x > 96 && x <= 2400 && y >= 50 && y <= 2400) return { width: (columns * 72) / x, height: (rows * 72) / y };
  const points = (Math.min(Math.max(3300 / Math.max(columns, rows), 1), 2) * 72) / DPI;
  return { width: columns * points, height: rows * points };
}

/** A band at a time: in full colour a whole drawing would take a gigabyte. */
function greyOf(ifd: IFD, rowBytes: number): Uint8Array {
  const grey = new Uint8Array(ifd.width * ifd.height);
  for (let top = 0; top < ifd.height; top += ROWS_AT_ONCE) {
    const height = Math.min(ROWS_AT_ONCE, ifd.height - top);
    const band = UTIF.toRGBA8({ ...ifd, height, data: ifd.data.slice(top * rowBytes, (top + height) * rowBytes) });
    for (let at = 0; at < band.length; at += 4) {
      const shade = 0.3 * (band[at] ?? 0) + 0.59 * (band[at + 1] ?? 0) + 0.11 * (band[at + 2] ?? 0);
      grey[top * ifd.width + at / 4] = 255 - ((255 - shade) * (band[at + 3] ?? 0)) / 255;
    }
  }
  return grey;
}

function unpackTiff(page: PicturePage & { format: "tiff" }): Picture {
  const { columns, rows } = page;
  // A copy, so that only one page at a time is held unpacked.
  const ifd = { ...page.ifd };
  const bits = tag(ifd, "bits", 1) * tag(ifd, "samples", 1);
  const rowBytes = Math.ceil((columns * bits) / 8);
  if (rowBytes * rows > MOST_TIFF_BYTES) throw new StoppedReading("too-large");
  UTIF.decodeImage(page.file, ifd);
  const dpi = (["xResolution", "yResolution"] as const).map(
    (name) => tag(ifd, name) * (tag(ifd, "unit") === 3 ? 2.54 : 1),
  );
  const colours = tag(ifd, "colours");
  const pixels =
    bits === 1 && colours < 2
      ? { encoding: `/ColorSpace /DeviceGray /BitsPerComponent 1 /Decode [${colours ? "0 1" : "1 0"}]`, data: ifd.data }
      : { encoding: "/ColorSpace /DeviceGray /BitsPerComponent 8", data: greyOf(ifd, rowBytes) };
  return { columns, rows, ...pixels, ...sizeOf(page, dpi), orientation: tag(ifd, "orientation", 1) };
}

function describeJpeg(page: PicturePage & { format: "jpeg" }, data: Buffer): Picture {
  const encoding = `/ColorSpace ${JPEG_COLOURS[page.channels] ?? "/DeviceRGB"} /BitsPerComponent 8 /Filter /DCTDecode`;
  return { ...page, ...sizeOf(page), encoding, data };
}

export async function drawPicturePage(bytes: Buffer, page: PicturePage): Promise<Drawn | undefined> {
  if (page.format === "png") {
    // tesseract decodes it, at its own size.
    if (page.columns * page.rows > 2 * MOST_PIXELS || Math.max(page.columns, page.rows) > LONGEST_SIDE)
      throw new StoppedReading("too-large");
    return { image: bytes };
  }
  const pdf = await openPdf(pictureAsPdf(page.format === "tiff" ? unpackTiff(page) : describeJpeg(page, bytes)));
  return drawPdfPage(pdf, 1).finally(() => pdf.destroy());
}
