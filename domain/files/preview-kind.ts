import { contentTypes, formats } from "./formats";

export type PreviewKind = "pdf" | "image" | "tiff" | "text" | "docx";

// No SVG and no HTML, which can carry a script. XML is shown as its source.
const previewed: Record<PreviewKind, string[]> = {
  pdf: ["application/pdf"],
  image: ["image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp", "image/avif"],
  tiff: ["image/tiff"],
  text: ["text/plain", "text/csv", "text/tab-separated-values", "application/json", "application/xml"],
  docx: ["application/vnd.openxmlformats-officedocument.wordprocessingml.document"],
};

export function previewKind(mediaType: string): PreviewKind | undefined {
  return (Object.keys(previewed) as PreviewKind[]).find((kind) => previewed[kind].includes(mediaType));
}

/** Whether it is drawn as pages of a fixed size, which can be laid over each other. */
export function hasSheets(mediaType: string): boolean {
  const kind = previewKind(mediaType);
  return kind === "pdf" || kind === "image" || kind === "tiff";
}

const { pdf, png, jpeg, gif, webp, bmp, avif, tiff } = contentTypes;
const named = new Map(Object.entries({ pdf, png, jpg: jpeg, jpeg, jfif: jpeg, gif, webp, bmp, avif, tif: tiff, tiff }));

/** The media type that a name suggests, if that type has a preview. */
export function previewedTypeOf(name: string): string | undefined {
  const extension = name.split(".").at(-1)?.toLowerCase() ?? "";
  if (/^(docx|docm|dotx)$/.test(extension)) return formats.get(extension)?.package;
  const readable = formats.get(extension);
  return named.get(extension) ?? (readable?.empty && readable.text);
}
