import { removeElements } from "./remove-elements";

const BREAKS = /[\t-\r\u0085\u2028\u2029]+/g;
const CONTROLS_AND_BIDI_OVERRIDES = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;
// Normalising takes time in the square of a run of combining marks, and no language stacks this many.
const EXCESS_MARKS = /(?<!\p{M})(\p{M}{30})\p{M}+/gu;
const MAX_PASSES = 5;

/** One line of NFC text without HTML elements. All else stays as typed, so it still needs encoding for output. */
export function plainText(input: string): string {
  let text = normalise(input.toWellFormed().replace(BREAKS, " ").replace(CONTROLS_AND_BIDI_OVERRIDES, ""));
  // Removing one tag can join the halves of another, as in `<scr<b>ipt>`.
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const stripped = removeElements(text);
    if (stripped === text) return text;
    text = normalise(stripped);
  }
  // Nobody nests this deep by accident, and a pass for each level would take quadratic time.
  return normalise(text.replaceAll("<", ""));
}

function normalise(text: string): string {
  // NFC splits a few marks in two, so the limit is applied again after it.
  return text.replace(EXCESS_MARKS, "$1").normalize("NFC").replace(EXCESS_MARKS, "$1").trim();
}
