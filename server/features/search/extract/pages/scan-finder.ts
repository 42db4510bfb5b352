import type { PDFiumDocument } from "@hyzyla/pdfium";
import { judgeText, type TextVerdict } from "./judge-text";
import type { PageContents } from "./pdfium";

/** An A4 page at about 65 dpi. */
const SCAN_PIXELS = 400_000;
/** Letters that were turned into outlines, as CAD programs and some printer drivers do. */
const LETTERING_STROKES = 1500;
/** A smaller file without a picture has no room for a scan, nor for lettering. */
const SMALL_FILE_BYTES = 8000;

const showsMore: Record<Exclude<TextVerdict, "damaged" | "sound">, (page: PageContents) => boolean> = {
  // A word processor's blank page holds a space or two.
  none: ({ pixels, strokes, texts }) => pixels > 0 || strokes > 0 || texts > 2,
  little: ({ pixels, strokes }) => pixels >= SCAN_PIXELS || strokes >= LETTERING_STROKES,
  // A scanner that knows no Thai makes Latin letters of it.
  foreign: ({ pixels, hiddenTexts }) => pixels >= SCAN_PIXELS && hiddenTexts > 0,
};

function hasPicture(bytes: Buffer): boolean {
  // A picture's dictionary is neither packed nor encrypted. /ImageB and its like are something else.
  for (let at = bytes.indexOf("/Image"); at >= 0; at = bytes.indexOf("/Image", at + 1))
    if (!/[A-Za-z]/.test(bytes.toString("latin1", at + 6, at + 7))) return true;
  return false;
}

/** Tells which pages of a PDF show more than their text says. It loads PDFium only where the text leaves that open. */
export class ScanFinder {
  private readonly doubted: Record<keyof typeof showsMore, boolean>;
  private opening: Promise<PDFiumDocument> | undefined;

  constructor(bytes: Buffer) {
    const isPictured = hasPicture(bytes);
    this.doubted = { none: true, little: isPictured || bytes.length > SMALL_FILE_BYTES, foreign: isPictured };
  }

  /** pdf.js takes the file's bytes away, so they are asked back from `source`. */
  async needsOcr(source: { getData(): Promise<Uint8Array> }, page: number, text: string): Promise<boolean> {
    const verdict = judgeText(text);
    if (verdict === "damaged") return true;
    if (verdict === "sound" || !this.doubted[verdict]) return false;
    const { openPdf, surveyPage } = await import("./pdfium");
    this.opening ??= source.getData().then(openPdf);
    // What PDFium cannot open, it cannot draw for OCR either.
    return this.opening.then((pdf) => showsMore[verdict](surveyPage(pdf, page))).catch(() => false);
  }

  async close(): Promise<void> {
    await this.opening?.then((pdf) => pdf.destroy()).catch(() => {});
  }
}
