import type { FileKind } from "../file-kind";
import type { Reader } from "../messages";

/** Loaded on first use: a process is started for each batch of files, and most batches are of one kind. */
export const readers: Record<FileKind, () => Promise<Reader>> = {
  pdf: async () => (await import("./read-pdf")).readPdf,
  picture: async () => (await import("./read-picture")).readPicture,
  zipped: async () => (await import("./read-zipped")).readZipped,
  compound: async () => (await import("./read-compound")).readCompound,
  rtf: async () => (await import("./read-rtf")).readRtf,
  mail: async () => (await import("./read-mail")).readMail,
  markup: async () => (await import("./read-markup")).readMarkup,
  dxf: async () => (await import("./read-dxf")).readDxf,
  ifc: async () => (await import("./read-ifc")).readIfc,
  text: async () => (await import("./read-plain")).readPlain,
};
