import { type PDFiumDocument, PDFiumLibrary } from "@hyzyla/pdfium";

export interface PageContents {
  /** Of all its pictures together. */
  pixels: number;
  /** The lines and curves of all its paths. */
  strokes: number;
  texts: number;
  /** Texts that are not drawn, as a scanner's own OCR lays them over its picture. */
  hiddenTexts: number;
}

/** PDFium's own functions, which the library does not wrap. All but the counts and kinds are pointers. */
interface Native {
  HEAPU8: Uint8Array;
  wasmExports: { malloc(bytes: number): number; free(pointer: number): void };
  _FPDF_ClosePage(page: number): void;
  _FPDFPage_CountObjects(page: number): number;
  _FPDFPage_GetObject(page: number, index: number): number;
  _FPDFFormObj_CountObjects(form: number): number;
  _FPDFFormObj_GetObject(form: number, index: number): number;
  _FPDFPageObj_GetType(object: number): number;
  _FPDFPath_CountSegments(path: number): number;
  _FPDFTextObj_GetTextRenderMode(text: number): number;
  _FPDFImageObj_GetImagePixelSize(image: number, width: number, height: number): number;
}

const KINDS = { text: 1, path: 2, image: 3, form: 5 };
const INVISIBLE = 3;

let library: Promise<PDFiumLibrary> | undefined;

/** The caller destroys it. */
export async function openPdf(bytes: Uint8Array): Promise<PDFiumDocument> {
  library ??= PDFiumLibrary.init();
  return (await library).loadDocument(bytes);
}

function pixelsOf(native: Native, image: number): number {
  const size = native.wasmExports.malloc(8);
  const isKnown = native._FPDFImageObj_GetImagePixelSize(image, size, size + 4);
  const [width = 0, height = 0] = new Uint32Array(native.HEAPU8.buffer, size, 2);
  native.wasmExports.free(size);
  return isKnown ? width * height : 0;
}

/** What a page is made of, and its size in points. No picture is unpacked for this, as pdf.js would. */
export function surveyPage(pdf: PDFiumDocument, number: number): PageContents & { width: number; height: number } {
  const page = pdf.getPage(number - 1);
  const { module: native, pageIdx: pointer } = page as unknown as { module: Native; pageIdx: number };
  const found: PageContents = { pixels: 0, strokes: 0, texts: 0, hiddenTexts: 0 };
  function visit(object: number): void {
    const kind = native._FPDFPageObj_GetType(object);
    if (kind === KINDS.path) found.strokes += native._FPDFPath_CountSegments(object);
    if (kind === KINDS.image) found.pixels += pixelsOf(native, object);
    if (kind === KINDS.text)
      found[native._FPDFTextObj_GetTextRenderMode(object) === INVISIBLE ? "hiddenTexts" : "texts"]++;
    if (kind !== KINDS.form) return;
    for (let at = native._FPDFFormObj_CountObjects(object); at-- > 0; )
      visit(native._FPDFFormObj_GetObject(object, at));
  }
  try {
    for (let at = native._FPDFPage_CountObjects(pointer); at-- > 0; ) visit(native._FPDFPage_GetObject(pointer, at));
    const { originalWidth: width, originalHeight: height } = page.getOriginalSize();
    return { ...found, width, height };
  } finally {
    native._FPDF_ClosePage(pointer);
  }
}
