import { getDocumentProxy } from "unpdf";
import { type Piece, StoppedReading } from "../messages";
import { ScanFinder } from "../pages/scan-finder";
import { attachmentsOf, notesOf } from "./pdf-notes";

/** Page by page. A page that cannot be read does not cost the others. */
export async function* readPdf(bytes: Buffer): AsyncGenerator<Piece> {
  const scans = new ScanFinder(bytes);
  const data = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  const pdf = await getDocumentProxy(data, { verbosity: 0, isEvalSupported: false }).catch((error: Error) => {
    throw new StoppedReading(error.name === "PasswordException" ? "password" : "unreadable");
  });
  let isWhole = true;
  try {
    for (let number = 1; number <= pdf.numPages; number++) {
      try {
        const page = await pdf.getPage(number);
        const { items } = await page.getTextContent();
        const notes = await notesOf(page);
        page.cleanup();
        const text = items.map((item) => ("str" in item ? item.str + (item.hasEOL ? "\n" : "") : "")).join("");
        yield { page: number, text: text + notes };
        if (await scans.needsOcr(pdf, number, text)) yield { scannedPage: number };
      } catch {
        isWhole = false;
      }
    }
    yield* attachmentsOf(pdf);
  } finally {
    await scans.close();
    await pdf.loadingTask.destroy();
  }
  if (!isWhole) throw new StoppedReading("unreadable");
}
