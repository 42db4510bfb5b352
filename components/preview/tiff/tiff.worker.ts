import type { Region } from "../sheets/sheet";
import { readTiff, type Tiff } from "./read-tiff";

export type Question = { bytes: ArrayBuffer } | { page: number; part: Region; step: number };

// UTIF looks there for a colour converter before it uses its own.
Object.assign(self, { window: self });

let tiff: Tiff | undefined;

function answer(question: Question): unknown {
  if (!("bytes" in question)) return tiff?.pixels(question.page, question.part, question.step);
  tiff = readTiff(question.bytes);
  return tiff.pages;
}

self.onmessage = ({ data }: MessageEvent<Question>): void => {
  try {
    self.postMessage(answer(data));
  } catch {
    self.postMessage(null);
  }
};
