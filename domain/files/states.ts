/** `unscanned`: no scanner was set up when it arrived. `held`: one was, but has given no verdict yet. */
export const scanStates = ["unscanned", "held", "clean", "infected"] as const;

/** `waiting` and `indexed`, or why a search does not see the file's contents. */
export const textStates = [
  "waiting",
  "indexed",
  "partly-indexed",
  "no-text",
  "password",
  "unsupported",
  "too-large",
  "unreadable",
] as const;

/** For administrators, who see apart the files whose own text is read and whose scanned pages are not. */
export const readingStages = [textStates[0], "ocr", ...textStates.slice(1)] as const;

/** `missing`: no tesseract with the languages was found, and none could be fetched. */
export const ocrAvailabilities = ["working", "off", "missing"] as const;

export type ReadingStage = (typeof readingStages)[number];
export type OcrAvailability = (typeof ocrAvailabilities)[number];
export type ScanState = (typeof scanStates)[number];
export type TextState = (typeof textStates)[number];
