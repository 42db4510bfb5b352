import { isAscii } from "node:buffer";
import iconv from "iconv-lite";
import { Unreadable } from "../report";

export type CodePage = "windows-874" | "windows-1252";

const RUNS_TO_WEIGH = 5000;
// The two pages agree on the euro sign, the ellipsis, curly quotes, the bullet, dashes and the no-break space.
const DISPUTED_RUN = /[\x81-\x84\x86-\x90\x98-\x9f\xa1-\xff]{1,200}/g;
// A byte without a letter, a mark that sits on no consonant, or a leading vowel that leads none.
const NOT_THAI = /\ufffd|(?<![ก-ฮ\p{Mn}])\p{Mn}|[เ-ไ](?![ก-ฮเ])/u;
const THAI_ABBREVIATION = /^[\xa1-\xce]\.[\xa1-\xce]\./;

/** Weighs the runs of bytes that the pages read differently: Thai has whole words of them, Western text single accents. */
export function likelyCodePage(text: string): CodePage | undefined {
  const votes = { thai: 0, western: 0, neither: 0, either: 0 };
  let runs = 0;
  for (const { 0: run, index } of text.matchAll(DISPUTED_RUN)) {
    votes[judge(run, text.charAt(index - 1), text.slice(index + run.length, index + run.length + 3))]++;
    if (++runs === RUNS_TO_WEIGH) break;
  }
  if (votes.thai > 3 * (votes.western + votes.neither)) return "windows-874";
  return runs === 0 || votes.western > 3 * (votes.thai + votes.neither) ? "windows-1252" : undefined;
}

export function detectCodePage(bytes: Buffer): CodePage {
  const text = bytes.toString("latin1");
  const likely = likelyCodePage(text);
  if (likely) return likely;

  const first = text.search(DISPUTED_RUN);
  const sample = bytes.subarray(Math.max(first - 8, 0), first + 12);
  const readAs = (page: CodePage): string => iconv.decode(sample, page).replace(/\s+/g, " ");
  throw new Unreadable("unknownEncoding", { thai: readAs("windows-874"), western: readAs("windows-1252") });
}

/** A short Thai word can happen to be valid UTF-8 as well: the bytes of แบบ also spell Ẻ. */
export function refuseIfAlsoThai(utf8: Buffer): void {
  // Nearly all real UTF-8 has a byte that is no Thai letter, or the pair that begins its own Thai letters.
  const isTelling = (byte: number, index: number): boolean =>
    (byte >= 0x80 && byte <= 0xa0) || (byte === 0xe0 && (utf8[index + 1] === 0xb8 || utf8[index + 1] === 0xb9));
  if (isAscii(utf8) || utf8.some(isTelling)) return;
  let word: string | undefined;
  let runs = 0;
  for (const [run] of utf8.toString("latin1").matchAll(/[\xa1-\xff]+/g)) {
    // Two bytes make an accented Latin letter far more often than a Thai word.
    if (!/[\xe0-\xff]/.test(run) || NOT_THAI.test(asThai(run))) return;
    word ??= run;
    if (++runs === RUNS_TO_WEIGH) break;
  }
  if (word) throw new Unreadable("utf8OrThai", { unicode: Buffer.from(word, "latin1").toString(), thai: asThai(word) });
}

function asThai(run: string): string {
  return iconv.decode(Buffer.from(run, "latin1"), "windows-874");
}

function judge(run: string, before: string, after: string): "thai" | "western" | "neither" | "either" {
  const couldBeThai = !NOT_THAI.test(asThai(run));
  const touchesLatin = /[a-z]/i.test(before + after.charAt(0));
  if (run.length > 3) return couldBeThai ? "thai" : "neither";
  if (!couldBeThai) return "western";
  if (run.length === 3 || THAI_ABBREVIATION.test(run.slice(-1) + after)) return "thai";
  return touchesLatin || (run === "°" && /\d/.test(before)) ? "western" : "either";
}
