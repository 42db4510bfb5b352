/** Three or more Thai letters, each with its marks and by itself. */
const SPACED_OUT =
  /(?<!\S)(?:[ก-ฮะ-ไ][\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]* ){2,}[ก-ฮะ-ไ][\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]*(?!\S)/g;

/** Specks, signatures and stray marks come out as lines of a letter or two. */
const saysSomething = (line: string): boolean => /[\p{L}\p{M}]{3}|\p{N}/u.test(line);

/** Takes out what tesseract adds to a page. */
export function mendOcr(text: string): string {
  return (
    text
      .replace(SPACED_OUT, (letters) => letters.replaceAll(" ", ""))
      // It takes the gap in ะ for the end of a word, and at times reads the vowel on both sides of it.
      .replace(/ะ ะ?(?=[ก-ไ])/g, "ะ")
      // No word ends with a leading vowel, or begins with a following one.
      .replace(/(?<=[เ-ไ]) (?=[ก-ฮ])|(?<=[ก-\u0e4e]) (?=[ะาำ])/g, "")
      .split("\n")
      .filter(saysSomething)
      .join("\n")
  );
}
