import { ZxcvbnFactory } from "@zxcvbn-ts/core";
import { adjacencyGraphs, dictionary as common } from "@zxcvbn-ts/language-common";
import { dictionary as english } from "@zxcvbn-ts/language-en";
import { MAX_PASSWORD_LENGTH } from "@/domain/password-rules";
import { asEnglishKeys } from "./kedmanee";
import { latinWords, thaiWords } from "./local-words";
import { usualEndings } from "./usual-endings";

/** What zxcvbn gives 8 characters without a pattern, so that the shortest allowed password can pass. */
const ENOUGH_GUESSES = 1e8;

/** From this length, padding counts for something, and only a single plain pattern is refused. */
const LONG = 24;
const ENOUGH_GUESSES_IF_LONG = 1e4;

/** Rarer words take longer to load than they are worth. */
const WORDS_PER_LIST = 15_000;

const zxcvbn = new ZxcvbnFactory({
  graphs: adjacencyGraphs,
  maxLength: MAX_PASSWORD_LENGTH,
  dictionary: {
    ...Object.fromEntries(Object.entries(english).map(([name, words]) => [name, words.slice(0, WORDS_PER_LIST)])),
    passwords: common["passwords-common"],
    thaiWords,
    thaiWordsOnEnglishKeys: thaiWords.map((word) => asEnglishKeys(word).toLowerCase()),
    latinWords,
    endings: usualEndings(new Date().getFullYear()),
  },
});

const BUDDHIST_YEAR = /(?<!\d)2[45]\d\d(?=[01]\d[0-3]\d(?!\d))|2[45]\d\d(?!\d)/g;

/** zxcvbn knows only Western digits, years and dates. */
function withWesternNumbers(password: string): string {
  return password
    .replace(/[๐-๙]/g, (digit) => String(digit.charCodeAt(0) - 0x0e50))
    .replace(BUDDHIST_YEAR, (year) => String(Number(year) - 543));
}

/** `known` are words that a guesser would have: the username, and the site's own. */
export function isGuessable(typed: string, known: readonly string[]): boolean {
  const password = typed.normalize("NFC");
  const enough = [...password].length >= LONG ? ENOUGH_GUESSES_IF_LONG : ENOUGH_GUESSES;
  const western = withWesternNumbers(password);
  // On English keys, a walk along the Thai layout is one that zxcvbn knows.
  const readings = new Set([password, western, asEnglishKeys(password), asEnglishKeys(western)]);
  const words = known.flatMap((word) => [word, asEnglishKeys(word)]);
  return [...readings].some((reading) => zxcvbn.check(reading, words).guesses < enough);
}
