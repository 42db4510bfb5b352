import { type PDFDocumentProxy, PixelsPerInch } from "pdfjs-dist/legacy/build/pdf.mjs";
import { blankPaper, type Sheets } from "../sheets/sheet";

const POINTS = PixelsPerInch.PDF_TO_CSS_UNITS;

export function pdfSheets(pdf: PDFDocumentProxy): Sheets {
  return {
    count: pdf.numPages,
    async open(number, left) {
      const page = await pdf.getPage(number);
      // Frees its decoded pictures, or paging through a scan would fill a phone's memory.
      left.addEventListener("abort", () => void page.cleanup());
      const { width, height } = page.getViewport({ scale: POINTS });
      return {
        width,
        height,
        async paint(region, scale, signal) {
          signal.throwIfAborted();
          const { canvas } = blankPaper(region, scale);
          const viewport = page.getViewport({ scale: scale * POINTS });
          const task = page.render({ canvas, viewport, transform: [1, 0, 0, 1, -region.x * scale, -region.y * scale] });
          const cancel = (): void => task.cancel();
          signal.addEventListener("abort", cancel);
          await task.promise.finally(() => signal.removeEventListener("abort", cancel));
          return canvas;
        },
      };
    },
  };
}
