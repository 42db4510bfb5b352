import { unshiftThai } from "@/domain/shifted-thai";
import { tidy } from "../../text/tidy";

/**
 * - `none`: nothing but space.
 * - `damaged`: a reader sees other letters than these.
 * - `little`: sound, but no more than a stamp, a header or a caption may hold.
 * - `foreign`: plenty, and none of it Thai.
 */
export type TextVerdict = "none" | "damaged" | "little" | "foreign" | "sound";

const LITTLE_LETTERS = 500;

/** What a font without a map to Unicode gives, and the Latin-1 and Latin Extended that old Thai fonts put their letters on. */
const NO_LETTER = /[\p{Co}\p{Cn}\ufffd\u00a1-\u02ff]|[^\P{Cc}\s]/gu;
/** Such a character inside a Thai word, where it stands for a mark. */
const STAND_IN = /(?<=[ก-\u0e4e])[\p{Co}\ufffd\u00c0-\u02ff\u0370-\u052f](?=[ก-\u0e4e])/gu;
/** One of them stands for a tone mark. */
const TWO_VOWELS = /[\u0e31\u0e34-\u0e39]{2}/g;
/** Sound Thai of so many characters has each. Some fonts lose only the raised marks, which stand over a vowel. */
const EXPECTED_TONES: [number, RegExp][] = [
  [200, /\u0e48/],
  [200, /\u0e49/],
  [700, /[\u0e31\u0e34-\u0e37]\u0e48/],
  [700, /[\u0e31\u0e34-\u0e37]\u0e49/],
];
/** Each of these also happens in sound Thai, but seldom. */
const ODD_THAI = [
  // A digit, a letter or a sign in the place of a mark
  /(?<=[ก-\u0e4e])[^\s\u0e00-\u0e7f.,/()"'“”‘’:…–-](?=[ก-\u0e4e])/g,
  // A space in the place of a mark, in a syllable that cannot end there
  /\u0e31 |เ[ก-ฮ]{1,2}(?:\u0e37 อ|\u0e35 ย)/g,
  // A mark on no consonant
  /(?<![ก-ฮ\u0e31\u0e34-\u0e3a\u0e47-\u0e4e])[\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]/g,
];
const THAI_LETTERS_PER_ODDITY = 400;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

function isDamagedThai(raw: string, text: string, thai: number): boolean {
  // Tidying drops control characters, and with them the sign that a mark is lost.
  const lost = count(text, STAND_IN) + count(text, TWO_VOWELS) + count(raw, /(?<=[ก-\u0e4e])[^\P{Cc}\s]/gu);
  const odd = ODD_THAI.reduce((sum, pattern) => sum + count(text, pattern), 0);
  const lacksTone = EXPECTED_TONES.some(([length, tone]) => thai >= length && !tone.test(text));
  return lost > 0 || lacksTone || (odd >= 2 && odd * THAI_LETTERS_PER_ODDITY >= thai);
}

/** Glyph numbers that were taken for ASCII are mostly signs, or lack the four vowels that make up a third of English. */
function isScrambled(text: string, letters: number): boolean {
  const latin = count(text, /[a-z]/gi);
  return (latin >= 40 && count(text, /[aeio]/gi) < latin / 5) || count(text, /[!"#$%&'*+;<=>?@[\\\]^`{}~]/g) > letters;
}

/** Judges a PDF page's text as it comes from the file. A false alarm costs only the time to read the page by OCR. */
export function judgeText(extracted: string): TextVerdict {
  const raw = unshiftThai(extracted);
  if (!/\S/.test(raw)) return "none";
  const text = tidy(raw);
  const [letters, thai] = [count(text, /[\p{L}\p{M}\p{N}]/gu), count(text, /[ก-\u0e4e]/g)];
  if (!/[\p{L}\p{N}]/u.test(text) || count(raw, NO_LETTER) > letters / 4) return "damaged";
  if (isScrambled(text, letters) || isDamagedThai(raw, text, thai)) return "damaged";
  if (letters < LITTLE_LETTERS) return "little";
  return thai > 0 ? "sound" : "foreign";
}
