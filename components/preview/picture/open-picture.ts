import { blankPaper, type Sheet } from "../sheets/sheet";
import { fetchBytes, Unshowable } from "../viewer";

/** Fetched rather than linked, because an `img` can neither renew a token nor say why it failed. */
export async function openPicture(id: string, signal: AbortSignal): Promise<Sheet & { url: string }> {
  const bytes = await fetchBytes(id, signal);
  signal.throwIfAborted();
  // Under this type a browser knows each kind of photo by its first bytes, and never takes it for SVG or HTML.
  const url = URL.createObjectURL(new Blob([bytes], { type: "image/png" }));
  signal.addEventListener("abort", () => URL.revokeObjectURL(url));
  const image = new Image();
  await new Promise((resolve, reject) => {
    image.onload = resolve;
    image.onerror = () => reject(new Unshowable("damaged"));
    image.src = url;
  });
  const { naturalWidth: width, naturalHeight: height } = image;
  return {
    url,
    width,
    height,
    async paint(region, scale) {
      const paper = blankPaper(region, scale);
      paper.drawImage(image, -region.x * scale, -region.y * scale, width * scale, height * scale);
      return paper.canvas;
    },
  };
}
