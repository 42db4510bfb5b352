import type { FileKind } from "../file-kind";
import type { Reader } from "../messages";

/** Loaded on first use: a process is started for each batch of files, and most batches are of one kind. */
export const readers: Record<FileKind, () => Promise<Reader>> = {
  pdf: async () => (await import("./read-pdf")).readPdf,
  picture: async () => (await import("./read-picture")).readPicture,
  office: async () => (await import("./read-office")).readOffice,
  text: async () => (await import("./read-plain")).readPlain,
};
