import { unshiftThai } from "@/domain/shifted-thai";

/** Some fonts' shifted tone marks come out of a PDF as these letters. */
const STAND_INS: Record<string, string> = { É: "\u0e48", Ê: "\u0e49" };

export function mendThai(text: string): string {
  return (
    unshiftThai(text)
      // Word's PDFs give a space for the ring of ำ, before its tone mark.
      .replace(/(?<=[ก-ฮ]) ([\u0e48-\u0e4b])า/g, "$1ำ")
      // A mark that was drawn by itself comes back after a space.
      .replace(/(?<=[ก-\u0e4e])\s{1,3}(?=[\u0e31\u0e34-\u0e3a\u0e47-\u0e4e])/g, "")
      // Where the ring of ำ has become ้, it is the second tone mark on its letter.
      .replace(/([\u0e48-\u0e4b])\u0e49า/g, "$1ำ")
      // Marks on one letter look the same in any order, and when doubled.
      .replace(/[\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]{2,}/g, (marks) => [...new Set(marks)].sort().join(""))
      .replace(/\u0e4d ?า([\u0e48-\u0e4b]?)า?/g, "$1ำ")
      // Word's PDFs give a space for the ring of ำ. No word begins with า.
      .replace(/(?<=[ก-ฮ\u0e48-\u0e4b]) า/g, "ำ")
      .replaceAll("เเ", "แ")
  );
}

/** A file's text as it is kept and shown: mended, and with one space or one line end between words. */
export function tidy(text: string): string {
  const plain = unshiftThai(text.toWellFormed())
    .normalize("NFKC")
    .replace(/\u00ad\r?\n|[\u0300-\u036f]|\p{Default_Ignorable_Code_Point}|[^\P{Cc}\s]/gu, "")
    .replace(/\s+/g, (gap) => (/[\n\r]/.test(gap) ? "\n" : " "))
    .replace(/(?<=[ก-\u0e4e] ?)[ÉÊ](?![A-Za-z]{2})/g, (letter) => STAND_INS[letter] ?? letter);
  return mendThai(plain).trim();
}
