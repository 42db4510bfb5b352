import { clustersOf } from "../text/content-terms";

// ำ is า with a ring above. A PDF's text may lose the ring, give it to every า, or turn it into a tone mark.

const segmenter = new Intl.Segmenter("th", { granularity: "word" });
/** So many clusters do not come together by chance. */
const LONG_WORD = 4;
const CONTEXT = 12;

/** The index already takes ำ for า. These are the spellings with a tone mark for the ring. */
export function ringlessSpellings(text: string): string[] {
  return ["\u0e49า", "\u0e48า"].map((ending) => text.replace(/(?<![\u0e48-\u0e4b])ำ/g, ending));
}

export function vowelPattern(letter: string, previous = ""): string | undefined {
  if (letter === "ำ" && !/[\u0e48-\u0e4b]/.test(previous)) return "(?:ำ|[\u0e48\u0e49]?า)";
  return letter === "ำ" || letter === "า" ? "[าำ]" : undefined;
}

const vowelsOf = (text: string): string => text.match(/[\u0e48-\u0e4b]?[าำ]/g)?.join("") ?? "";

/** Common words as they come out without their rings, and as no sound text has them. */
const SIGNS_OF_LOSS =
  /ด[่้]?าเนิน|จ[่้]?านวน|ส[่้]?าหรับ|ก[่้]?าหนด|ส[่้]?าคัญ|ส[่้]?านัก|อ[่้]?าเภอ|ต[่้]?าแหน่ง|ต[่้]?าบล|ส[่้]?าเนา|อ[่้]?านวย|จ[่้]?าเป็น|จ[่้]?ากัด|ส[่้]?ารวจ|ประจ[่้]?าปี/;

const breaksIn = (text: string): number[] => [
  ...Array.from(segmenter.segment(text), ({ index }) => index),
  text.length,
];
const countOf = (letter: string, text: string): number => text.split(letter).length - 1;

/**
 * Whether a match that may differ in these vowels is the word that was sought. ตาบล is ตำบล, but ราคาของ does not hold
 * คำขอ: with the sought word put in its place, the text must not fall into more of the dictionary's words.
 */
export function isSameWord(sought: string, page: string, start: number, end: number): boolean {
  const [found, clusters] = [page.slice(start, end), clustersOf(sought).length];
  if (vowelsOf(found) === vowelsOf(sought) || clusters >= LONG_WORD) return true;
  // Sound Thai has one ำ to about eight า.
  const [ringed, bare] = [countOf("ำ", page), countOf("า", page)];
  if (ringed >= 3 && ringed > 2 * bare) return true;
  const [before, after] = [page.slice(Math.max(start - CONTEXT, 0), start), page.slice(end, end + CONTEXT)];
  const [was, mended] = [breaksIn(before + found + after), breaksIn(before + sought + after)];
  const gain = was.length - mended.length;
  // The dictionary joins letters that it does not know to their neighbours, so damage often leaves the count as it is.
  const standsAlone = mended.includes(before.length) && mended.includes(before.length + sought.length);
  if (gain > 0) return true;
  if (SIGNS_OF_LOSS.test(page)) return gain === 0 && (clusters > 1 || standsAlone);
  return gain === 0 && clusters > 2 && standsAlone && was.includes(before.length);
}
