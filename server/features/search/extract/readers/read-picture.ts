import type { Piece } from "../messages";

export async function* readPicture(_bytes: Buffer): AsyncGenerator<Piece> {
  yield { scannedPage: 1 };
}
