import type { TextState } from "@/domain/files/states";
import type { TextPart } from "../text/parts";

export interface Limits {
  memoryBytes: number;
  unpackedBytes: number;
  characters: number;
}

/** How the reading of a file ended. */
export type Ending = "complete" | Extract<TextState, "password" | "unsupported" | "too-large" | "unreadable">;

/** A file inside another: an attachment, or an entry of a ZIP. */
export interface InnerFile {
  name: string;
  bytes: Buffer;
}

/**
 * What a reader yields, in the order in which a person would meet it, and the same each time. A page comes in one piece.
 * Texts without a page are joined, so each ends with its own space or line end; " | " keeps two cells from making a word.
 */
export type Piece = { text: string; page?: number } | { scannedPage: number } | { inner: InnerFile };

export type Reader = (bytes: Buffer, limits: Limits) => AsyncIterable<Piece>;

/** A page that only OCR can read. `path` counts the inner files that lead to it, each from 0. */
export interface Scan {
  path: number[];
  page: number;
}

/** To the extractor: a file's size, its bytes in order, and then its name. */
export type Order = { size: number } | { chunk: Uint8Array } | { name: string };

/** From the extractor: text and scans as it finds them, and then the ending. `spent` asks for a fresh process. */
export type Finding = { part: TextPart } | { scan: Scan } | { ending: Ending; spent?: boolean };

/** Thrown by a reader that knows why it cannot go on. */
export class StoppedReading extends Error {
  constructor(readonly ending: Ending) {
    super(ending);
  }
}
