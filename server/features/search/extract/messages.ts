import type { TextState } from "@/domain/files/states";

export type FileKind = "pdf" | "office" | "text";

export interface Limits {
  memoryBytes: number;
  unpackedBytes: number;
  terms: number;
}

/** How the reading of a file ended. */
export type Ending = "complete" | Extract<TextState, "password" | "unsupported" | "too-large" | "unreadable">;

/** To the extractor: a file's size, its bytes in order, and then what to read it as. */
export type Order = { size: number } | { chunk: Uint8Array } | { kind: FileKind };

/** From the extractor: new terms as it finds them, and then the ending. `spent` asks for a fresh process. */
export type Finding = { terms: string[] } | { ending: Ending; spent?: boolean };

/** Thrown by a reader that knows why it cannot go on. */
export class StoppedReading extends Error {
  constructor(readonly ending: Ending) {
    super(ending);
  }
}
