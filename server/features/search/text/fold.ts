import { mendThai } from "./tidy";

/** Letters that Unicode does not take apart, and punctuation that a word processor swaps for what was typed. */
const PLAIN: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  đ: "d",
  ð: "d",
  ł: "l",
  ı: "i",
  ς: "σ",
  "‘": "'",
  "’": "'",
  "“": '"',
  "”": '"',
};
const NOT_PLAIN = new RegExp(`[${Object.keys(PLAIN).join("")}]`, "g");

/** One spelling for all that should match: no case, accents or ligatures, but every Thai vowel and tone mark. */
export function fold(text: string): string {
  return mendThai(
    text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\u00ad\r?\n|[\u0300-\u036f]|\p{Default_Ignorable_Code_Point}|\0/gu, "")
      .replace(NOT_PLAIN, (letter) => PLAIN[letter] ?? letter)
      .replace(/[\u2010-\u2015\u2212]/g, "-")
      .replace(/[๐-๙]/g, (digit) => String(digit.charCodeAt(0) - 0x0e50)),
  );
}

/** At most one entry for each of the 65,536 code units. */
const inPlace = new Map<string, string>();

function foldUnit(unit: string): string {
  const folded = fold(unit);
  const lower = unit.toLowerCase();
  const same = folded.length === 1 ? folded : lower.length === 1 ? lower : unit;
  inPlace.set(unit, same);
  return same;
}

/** Folds tidy text and keeps each character in its place, so that a match in the result is a match in the text. */
export function foldInPlace(text: string): string {
  return text.replace(/[^\n -~ก-\u0e4e]/g, (unit) => inPlace.get(unit) ?? foldUnit(unit)).toLowerCase();
}

/** What `foldInPlace` has no room for. */
export function spellOut(text: string): string {
  return text.replace(/[ßæœ]/g, (letter) => PLAIN[letter] ?? letter);
}
