import { kindOf, TELLING_BYTES } from "../extract/file-kind";
import { type InnerFile, StoppedReading } from "../extract/messages";
import { openPdf } from "../extract/pages/pdfium";
import { picturePages } from "../extract/pages/picture-pages";
import { type Drawn, drawPdfPage } from "./draw-pdf-page";
import { drawPicturePage } from "./draw-picture-page";

export interface OpenScans {
  /** Undefined for a blank page. */
  draw(page: number): Promise<Drawn | undefined>;
  close(): void;
}

/** A PDF or a picture, parsed once for all its pages. */
export async function openScans({ name, bytes }: InnerFile): Promise<OpenScans> {
  if (kindOf(name, bytes.subarray(0, TELLING_BYTES)) === "pdf") {
    const pdf = await openPdf(bytes);
    return { draw: (page) => drawPdfPage(pdf, page), close: () => pdf.destroy() };
  }
  const pages = picturePages(bytes);
  return {
    draw(number) {
      const page = pages[number - 1];
      if (!page) throw new StoppedReading("unreadable");
      return drawPicturePage(bytes, page);
    },
    close() {},
  };
}
