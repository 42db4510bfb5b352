// The usual Thai layout, key for key under the English one: four rows, and the same four with Shift.
const ROWS = [
  ["`1234567890-=", "_ๅ/-ภถุึคตจขช"],
  ["qwertyuiop[]\\", "ๆไำพะัีรนยบลฃ"],
  ["asdfghjkl;'", "ฟหกดเ้่าสวง"],
  ["zxcvbnm,./", "ผปแอิืทมใฝ"],
  ["~!@#$%^&*()_+", "%+๑๒๓๔ู฿๕๖๗๘๙"],
  ["QWERTYUIOP{}|", '๐"ฎฑธํ๊ณฯญฐ,ฅ'],
  ['ASDFGHJKL:"', "ฤฆฏโฌ็๋ษศซ."],
  ["ZXCVBNM<>?", "()ฉฮฺ์?ฒฬฦ"],
] as const;

const keyOf = new Map(ROWS.flatMap(([english, thai]) => [...thai].map((sign, at) => [sign, english.charAt(at)])));

/** What the same keys type on the English layout. Punctuation counts as Thai only beside Thai. */
export function asEnglishKeys(text: string): string {
  return text.replace(/[-/_%+",.()?]{0,4}[ก-๙][-ก-๙/_%+",.()?]*/g, (run) =>
    [...run].map((sign) => keyOf.get(sign) ?? sign).join(""),
  );
}
