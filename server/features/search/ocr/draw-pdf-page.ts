import type { PDFiumDocument } from "@hyzyla/pdfium";
import { surveyPage } from "../extract/pages/pdfium";

/** What tesseract is given. */
export interface Drawn {
  /** Grey pixels as a PGM, or a PNG whose header was checked. It would take anything else for a list of files to open. */
  image: Uint8Array;
  dpi?: number;
}

export const DPI = 300;
/** An A1 sheet comes out at about 225 dpi, and an A0 at 160. */
export const MOST_PIXELS = 40_000_000;
/** tesseract counts pixels in 16 bits. */
export const LONGEST_SIDE = 32_000;
const A4_PIXELS = 2480 * 3508;

/** Undefined for a page of one shade. */
export async function drawPdfPage(pdf: PDFiumDocument, number: number): Promise<Drawn | undefined> {
  const { width, height, pixels, strokes, texts } = surveyPage(pdf, number);
  // Some scanners make a point of each pixel, and so a poster of each letter. Enlarging that would add nothing.
  const isOnlyPicture = pixels > 0 && strokes + texts < 50;
  const most = Math.min(MOST_PIXELS, isOnlyPicture ? Math.max(pixels, A4_PIXELS) : MOST_PIXELS);
  const scale = Math.min(DPI / 72, Math.sqrt(most / (width * height)), LONGEST_SIDE / Math.max(width, height));
  const drawn = await pdf.getPage(number - 1).render({ scale, colorSpace: "Gray", render: "bitmap" });
  const [first] = drawn.data;
  if (drawn.data.every((shade) => shade === first)) return undefined;
  return { image: Buffer.concat([Buffer.from(`P5\n${drawn.width} ${drawn.height}\n255\n`), drawn.data]), dpi: DPI };
}
