import { getDocumentProxy } from "unpdf";
import { type Piece, StoppedReading } from "../messages";
import { ScanFinder } from "../pages/scan-finder";

interface Annotation {
  subtype?: string;
  fieldType?: string;
  fieldValue?: string | string[] | null;
  options?: { exportValue: string; displayValue: string }[];
  password?: boolean;
  hidden?: boolean;
  contentsObj?: { str: string };
}

/** A comment, or what was typed or chosen in a form's field. */
function wordsOf({ subtype, fieldType, fieldValue, options, password, hidden, contentsObj }: Annotation): string[] {
  // A pop-up repeats its comment.
  if (hidden || password || subtype === "Popup" || subtype === "Link") return [];
  if (subtype !== "Widget") return contentsObj?.str ? [contentsObj.str] : [];
  const values = fieldType === "Tx" || fieldType === "Ch" ? [fieldValue ?? []].flat() : [];
  return values.map((value) => options?.find(({ exportValue }) => exportValue === value)?.displayValue ?? value);
}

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
        const annotations: Annotation[] = await page.getAnnotations().catch(() => []);
        page.cleanup();
        const text = items.map((item) => ("str" in item ? item.str + (item.hasEOL ? "\n" : "") : "")).join("");
        yield { page: number, text: [text, ...annotations.flatMap(wordsOf).filter(Boolean)].join(" |\n") };
        if (await scans.needsOcr(pdf, number, text)) yield { scannedPage: number };
      } catch {
        isWhole = false;
      }
    }
  } finally {
    await scans.close();
    await pdf.loadingTask.destroy();
  }
  if (!isWhole) throw new StoppedReading("unreadable");
}
