import type { getDocumentProxy } from "unpdf";
import type { Piece } from "../messages";

type PDFDocumentProxy = Awaited<ReturnType<typeof getDocumentProxy>>;
type PDFPageProxy = Awaited<ReturnType<PDFDocumentProxy["getPage"]>>;

interface Attached {
  filename?: string;
  content?: Uint8Array | null;
}

/** The fields of pdf.js's annotations that are read here. */
interface Annotation {
  subtype?: string;
  annotationFlags?: number;
  contentsObj?: { str: string };
  richText?: { str: string };
  textContent?: string[];
  fieldType?: string;
  fieldValue?: string | string[] | null;
  password?: boolean;
  options?: { exportValue: string; displayValue: string }[];
  file?: Attached;
}

/** The flags Hidden and NoView. */
const UNSEEN = 0x02 | 0x20;

async function annotationsOf(page: PDFPageProxy): Promise<Annotation[]> {
  // Notes that cannot be read do not cost the page its text.
  const all: Annotation[] = await page.getAnnotations({ intent: "display" }).catch(() => []);
  return all.filter(({ annotationFlags = 0 }) => !(annotationFlags & UNSEEN));
}

function textsOf({ subtype, fieldType, fieldValue, password, options, ...note }: Annotation): (string | undefined)[] {
  // A pop-up repeats its parent's text, and a link's is only a description.
  if (subtype === "Popup" || subtype === "Link") return [];
  if (subtype !== "Widget") return [note.contentsObj?.str || note.richText?.str || note.textContent?.join("\n")];
  if (password || (fieldType !== "Tx" && fieldType !== "Ch")) return [];
  return [fieldValue ?? []]
    .flat()
    .map((value) => options?.find(({ exportValue }) => exportValue === value)?.displayValue ?? value);
}

/** A page's form values, comments and free text, to go after its own text. */
export async function notesOf(page: PDFPageProxy): Promise<string> {
  const texts = new Set((await annotationsOf(page)).flatMap(textsOf));
  return [...texts].map((text) => (text?.trim() ? ` | ${text}\n` : "")).join("");
}

function* asPiece({ filename, content }: Attached = {}): Generator<Piece> {
  if (content?.length) yield { inner: { name: filename || "attachment", bytes: Buffer.from(content) } };
}

/** The files attached to the whole, and then those pinned to a page. */
export async function* attachmentsOf(pdf: PDFDocumentProxy): AsyncGenerator<Piece> {
  const attached: Record<string, Attached> | null = await pdf.getAttachments();
  for (const file of Object.values(attached ?? {})) yield* asPiece(file);
  for (let number = 1; number <= pdf.numPages; number++)
    for (const { file } of await pdf.getPage(number).then(annotationsOf, () => [])) yield* asPiece(file);
}
