export type FileKind = "pdf" | "picture" | "office" | "text";

export const TELLING_BYTES = 1024;

const ZIP = "504b0304";
/** Office's old container, which also wraps a docx or xlsx that has a password. */
export const COMPOUND_FILE = "d0cf11e0";

/** Drawings and models are often text too, but of coordinates. */
const TEXT_NAME = /\.(txt|text|csv|tsv|md|log|json|xml)$|^[^.]+$/i;

/** Which reader to try, from a file's name and first bytes. */
export function kindOf(name: string, start: Buffer): FileKind | undefined {
  const signature = start.toString("hex", 0, 4);
  if (signature === ZIP) return /\.(zip|ifczip)$/i.test(name) ? undefined : "office";
  if (signature === COMPOUND_FILE) return /\.(doc|xls|ppt)[xm]$/i.test(name) ? "office" : undefined;
  if (/^(ffd8ff|89504e47|49492a00|4d4d002a)/.test(signature)) return "picture";
  // Readers allow other bytes before the header.
  const header = start.subarray(0, 1024).indexOf("%PDF-");
  if (header === 0) return "pdf";
  if (TEXT_NAME.test(name)) return "text";
  return header > 0 || /\.pdf$/i.test(name) ? "pdf" : undefined;
}
