import type { Piece } from "../messages";
import { picturePages } from "../pages/picture-pages";

/** Icons and the spacers of mail are smaller than one legible word. */
const LEAST = { side: 16, pixels: 5000 };

export async function* readPicture(bytes: Buffer): AsyncGenerator<Piece> {
  for (const [index, { columns, rows }] of picturePages(bytes).entries())
    if (Math.min(columns, rows) >= LEAST.side && columns * rows >= LEAST.pixels) yield { scannedPage: index + 1 };
}
