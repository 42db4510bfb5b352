import { unshiftThai } from "@/domain/shifted-thai";

/** With `anyWord`, each word or quoted phrase counts by itself, as in a search of the register. */
export interface Query {
  text: string;
  anyWord?: boolean;
}

export interface Match {
  index: number;
  length: number;
}

const THAI = /[\u0e01-\u0e4e]/;
const THAI_MARKS = /[\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]{2,}/g;

function foldCharacter(character: string): string {
  if (character < "\x80") return character.toLowerCase();
  return (
    unshiftThai(character)
      .normalize("NFKD")
      .toLowerCase()
      // Files put the ring of ำ before its tone mark, after it, or nowhere. Without it they all agree.
      .replace(/[\u0300-\u036f]|\u0e4d|\p{Default_Ignorable_Code_Point}/gu, "")
      .replace(/[๐-๙]/, (digit) => String(digit.charCodeAt(0) - 0x0e50))
      .replace(/[\u2010-\u2015\u2212]/, "-")
      .replace(/[‘’]/, "'")
      .replace("แ", "เเ")
  );
}

/** One spelling for all that should match, with the place in `text` that each of its characters came from. */
function fold(text: string): { folded: string; places: number[] } {
  const letters: string[] = [];
  const places: number[] = [];
  let gap: number | undefined;
  for (let place = 0; place < text.length; place++) {
    for (const letter of foldCharacter(text.charAt(place))) {
      if (/\s/.test(letter)) {
        gap ??= place;
        continue;
      }
      const last = letters.at(-1);
      // Thai has no spaces between words, but a PDF has them at line ends and around marks.
      if (gap !== undefined && last && !THAI.test(last) && !THAI.test(letter)) {
        letters.push(" ");
        places.push(gap);
      }
      gap = undefined;
      letters.push(letter);
      places.push(place);
    }
  }
  // Marks on one letter look the same in any order.
  return { folded: letters.join("").replace(THAI_MARKS, (marks) => [...marks].sort().join("")), places };
}

export function phrasesOf({ text, anyWord }: Query): string[] {
  const phrases = anyWord ? (text.match(/"[^"]+"|[^\s"]+/g) ?? []).map((each) => each.replaceAll('"', "")) : [text];
  return phrases.filter((phrase) => phrase.trim()).slice(0, 20);
}

/** In order, and never overlapping. */
export function findText(text: string, phrases: string[]): Match[] {
  if (phrases.length === 0) return [];
  const { folded, places } = fold(text);
  const matches: Match[] = [];
  for (const sought of phrases.map((phrase) => fold(phrase).folded).filter(Boolean))
    for (let at = folded.indexOf(sought); at >= 0; at = folded.indexOf(sought, at + sought.length)) {
      const own = places.slice(at, at + sought.length);
      const index = own[0] ?? 0;
      matches.push({ index, length: (own.at(-1) ?? index) + 1 - index });
    }
  let end = 0;
  return matches
    .sort((one, other) => one.index - other.index || other.length - one.length)
    .filter(({ index, length }) => {
      if (index < end) return false;
      end = index + length;
      return true;
    });
}
