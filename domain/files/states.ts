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

export type ScanState = (typeof scanStates)[number];
export type TextState = (typeof textStates)[number];
