// Only what cannot carry a script is here: no SVG and no HTML.
const images = new Set(["image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp", "image/avif"]);

export function previewKind(mediaType: string): "pdf" | "image" | undefined {
  if (mediaType === "application/pdf") return "pdf";
  return images.has(mediaType) ? "image" : undefined;
}
