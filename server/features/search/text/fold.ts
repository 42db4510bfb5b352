import { unshiftThai } from "@/domain/shifted-thai";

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

function mendThai(text: string): string {
  return (
    unshiftThai(text)
      .replace(/[๐-๙]/g, (digit) => String(digit.charCodeAt(0) - 0x0e50))
      // A mark that was drawn by itself comes back after a space.
      .replace(/(?<=[ก-\u0e4e])\s{1,3}(?=[\u0e31\u0e34-\u0e3a\u0e47-\u0e4e])/g, "")
      // Marks on one letter look the same in any order, and when doubled.
      .replace(/[\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]{2,}/g, (marks) => [...new Set(marks)].sort().join(""))
      .replace(/\u0e4d ?า([\u0e48-\u0e4b]?)า?/g, "$1ำ")
      // Word's PDFs give a space for the ring of ำ. No word begins with า.
      .replace(/(?<=[ก-ฮ\u0e48-\u0e4b]) า/g, "ำ")
      .replaceAll("เเ", "แ")
  );
}

/** One spelling for all that should match: no case, accents or ligatures, but every Thai vowel and tone mark. */
export function fold(text: string): string {
  return mendThai(
    text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\u00ad\r?\n|[\u0300-\u036f]|\p{Default_Ignorable_Code_Point}|\0/gu, "")
      .replace(NOT_PLAIN, (letter) => PLAIN[letter] ?? letter)
      .replace(/[\u2010-\u2015\u2212]/g, "-"),
  );
}

export function wordsOf(query: string): string[] {
  return [...new Set(fold(query).split(/\s+/))].filter(Boolean);
}
