import iconv from "iconv-lite";

const OTHER_NUMBERS: Record<number, string> = { 10000: "macintosh", 32768: "macintosh", 65001: "utf-8" };

/** iconv's name for one of Windows's numbered code pages, if it has that page. */
export function codePageNamed(number: number): string | undefined {
  const name = OTHER_NUMBERS[number] ?? `cp${number}`;
  return iconv.encodingExists(name) ? name : undefined;
}
