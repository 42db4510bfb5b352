import UTIF, { type IFD } from "utif2";
import { StoppedReading } from "../messages";

export type PicturePage = { columns: number; rows: number } & (
  | { format: "png" }
  | { format: "jpeg"; channels: number; orientation: number }
  | { format: "tiff"; ifd: IFD; file: ArrayBuffer }
);

const TAGS = {
  subfile: 254,
  columns: 256,
  rows: 257,
  bits: 258,
  colours: 262,
  orientation: 274,
  samples: 277,
  xResolution: 282,
  yResolution: 283,
  unit: 296,
};

export function tag(ifd: IFD | undefined, name: keyof typeof TAGS, fallback = 0): number {
  const value = (ifd?.[`t${TAGS[name]}`] as (number | [number, number])[] | undefined)?.[0];
  return (Array.isArray(value) ? value[0] / value[1] : value) || fallback;
}

function tiffPages(bytes: Buffer): PicturePage[] {
  const file = new Uint8Array(bytes).buffer;
  // The lowest bit of the subfile type marks a small copy of another page.
  return UTIF.decode(file)
    .filter((ifd) => tag(ifd, "columns") > 0 && tag(ifd, "subfile") % 2 === 0)
    .map((ifd) => ({ format: "tiff", columns: tag(ifd, "columns"), rows: tag(ifd, "rows"), ifd, file }));
}

/** EXIF is laid out as a TIFF. Only its first directory is read, since cameras leave much else in it broken. */
function orientationIn(exif: Buffer): number {
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const little = exif[0] === 0x49;
  try {
    const first = view.getUint32(4, little);
    for (let left = view.getUint16(first, little), at = first + 2; left-- > 0; at += 12)
      if (view.getUint16(at, little) === TAGS.orientation) return view.getUint16(at + 8, little);
  } catch {
    // It ends too early, and the picture is taken as it lies.
  }
  return 1;
}

const isFrameMarker = (marker: number): boolean => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

function jpegPages(bytes: Buffer): PicturePage[] {
  let orientation = 1;
  for (let at = 2; bytes[at] === 0xff; at += bytes[at + 1] === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2)) {
    const marker = bytes.readUInt8(at + 1);
    if (marker === 0xe1 && bytes.toString("latin1", at + 4, at + 8) === "Exif")
      orientation = orientationIn(bytes.subarray(at + 10));
    if (!isFrameMarker(marker)) continue;
    const [rows, columns] = [bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7)];
    return [{ format: "jpeg", columns, rows, channels: bytes.readUInt8(at + 9), orientation }];
  }
  return [];
}

function pagesOf(bytes: Buffer): PicturePage[] {
  const start = bytes.toString("hex", 0, 16);
  if (start === "89504e470d0a1a0a0000000d49484452")
    return [{ format: "png", columns: bytes.readUInt32BE(16), rows: bytes.readUInt32BE(20) }];
  if (start.startsWith("ffd8ff")) return jpegPages(bytes);
  return /^(49492a00|4d4d002a)/.test(start) ? tiffPages(bytes) : [];
}

/** From the headers alone. */
export function picturePages(bytes: Buffer): PicturePage[] {
  const pages = pagesOf(bytes);
  if (pages.length === 0) throw new StoppedReading("unreadable");
  return pages;
}
