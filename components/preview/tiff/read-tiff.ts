import UTIF, { type IFD } from "utif2";
import type { Region, Size } from "../sheets/sheet";

export interface TiffPage extends Size {
  /** In the file's own pixels, which in a fax are not square. */
  columns: number;
  rows: number;
  obstacle?: "type" | "tooLarge";
}

export interface Pixels extends Size {
  data: Uint8ClampedArray<ArrayBuffer>;
}

const MAX_PAGES = 2000;
/** Of one page, unpacked. An A0 drawing in black and white at 600 dpi takes 67 MiB. */
const MAX_PAGE_BYTES = 128 * 2 ** 20;
/** None, the three of fax, LZW, JPEG, Deflate and PackBits. */
const COMPRESSIONS = [1, 2, 3, 4, 5, 6, 7, 8, 32946, 32773];
/** White is zero, black is zero, RGB, palette, CMYK and YCbCr. */
const COLOURS = [0, 1, 2, 3, 5, 6];

const TAGS = {
  subfile: 254,
  columns: 256,
  rows: 257,
  bits: 258,
  compression: 259,
  colours: 262,
  samples: 277,
  xResolution: 282,
  yResolution: 283,
  planes: 284,
  unit: 296,
  tileColumns: 322,
  tileRows: 323,
};

function tag(ifd: IFD, name: keyof typeof TAGS, fallback = 0): number {
  const value = (ifd[`t${TAGS[name]}`] as (number | [number, number])[] | undefined)?.[0];
  return (Array.isArray(value) ? value[0] / value[1] : value) || fallback;
}

/** UTIF would follow a loop of pages until the memory is full. */
function checkChain(bytes: ArrayBuffer): void {
  const view = new DataView(bytes);
  const little = view.getUint8(0) === 0x49;
  let offset = view.getUint32(4, little);
  for (let pages = 0; offset > 0 && offset + 2 <= bytes.byteLength; pages++) {
    if (pages === MAX_PAGES) throw new Error("Too many pages");
    const next = offset + 2 + 12 * view.getUint16(offset, little);
    offset = next + 4 <= bytes.byteLength ? view.getUint32(next, little) : 0;
  }
}

const rowBytes = (ifd: IFD, columns = tag(ifd, "columns")): number =>
  Math.ceil((columns * tag(ifd, "bits", 1) * tag(ifd, "samples", 1)) / 8);

function describe(ifd: IFD): TiffPage {
  const [columns, rows] = [tag(ifd, "columns"), tag(ifd, "rows")];
  const perInch = (name: "xResolution" | "yResolution"): number => tag(ifd, name) * (tag(ifd, "unit") === 3 ? 2.54 : 1);
  const [x, y] = [perInch("xResolution"), perInch("yResolution")];
  const isScan = x > 96 && [x, y].every((dots) => dots >= 50 && dots <= 4800);
  const page = { columns, rows, width: isScan ? (columns * 96) / x : columns, height: isScan ? (rows * 96) / y : rows };
  const isKnown =
    COMPRESSIONS.includes(tag(ifd, "compression", 1)) &&
    COLOURS.includes(tag(ifd, "colours")) &&
    (tag(ifd, "planes") !== 2 || tag(ifd, "samples", 1) === 1);
  if (!isKnown) return { ...page, obstacle: "type" };
  const bytes = Math.max(rowBytes(ifd) * rows, rowBytes(ifd, tag(ifd, "tileColumns")) * tag(ifd, "tileRows"));
  return bytes > MAX_PAGE_BYTES || Math.max(columns, rows) > 2 ** 16 ? { ...page, obstacle: "tooLarge" } : page;
}

/** Averages squares of `step` pixels, a row of them at a time: in full colour a whole drawing would take a gigabyte. */
function shrink(ifd: IFD, part: Region, step: number): Pixels {
  const [width, height] = [Math.ceil(part.width / step), Math.ceil(part.height / step)];
  const data = new Uint8ClampedArray(width * height * 4);
  const sums = new Uint32Array(width * 4);
  for (let row = 0; row < height; row++) {
    const top = part.y + row * step;
    const rows = Math.min(step, part.y + part.height - top);
    const band = UTIF.toRGBA8({
      ...ifd,
      height: rows,
      data: ifd.data.slice(top * rowBytes(ifd), (top + rows) * rowBytes(ifd)),
    });
    sums.fill(0);
    for (let y = 0; y < rows; y++)
      for (let x = 0; x < part.width; x++) {
        const [from, to] = [(y * ifd.width + part.x + x) * 4, Math.floor(x / step) * 4];
        for (let channel = 0; channel < 4; channel++)
          sums[to + channel] = (sums[to + channel] ?? 0) + (band[from + channel] ?? 0);
      }
    for (let at = 0; at < sums.length; at++)
      data[row * sums.length + at] = (sums[at] ?? 0) / (rows * Math.min(step, part.width - (at >> 2) * step));
  }
  return { data, width, height };
}

export interface Tiff {
  pages: TiffPage[];
  /** `part` is in the file's pixels. */
  pixels(page: number, part: Region, step: number): Pixels;
}

export function readTiff(bytes: ArrayBuffer): Tiff {
  checkChain(bytes);
  // The lowest bit of the subfile type marks a small copy of another page.
  const ifds = UTIF.decode(bytes).filter(
    (ifd) => tag(ifd, "columns") > 0 && tag(ifd, "rows") > 0 && tag(ifd, "subfile") % 2 === 0,
  );
  if (ifds.length === 0) throw new Error("No pages");
  let unpacked: { page: number; ifd: IFD } | undefined;
  return {
    pages: ifds.map(describe),
    pixels(page, part, step) {
      if (unpacked?.page !== page) {
        // A copy, so that only one page at a time is held unpacked.
        const { data: _, ...tags } = ifds[page - 1] as IFD;
        UTIF.decodeImage(bytes, tags as IFD);
        unpacked = { page, ifd: tags as IFD };
      }
      return shrink(unpacked.ifd, part, step);
    },
  };
}
