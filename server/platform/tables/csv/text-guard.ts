// CSV has no types, so a spreadsheet runs what looks like a formula and rewrites what looks like a number.
// A leading apostrophe stops both.

const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]|^\p{Cc}/u;
const NUMBER_OR_DATE = /^[(.$฿]?[\d๐-๙][\d๐-๙ .,:/%()e+-]*$/i;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)";
const WORDED_VALUE = new RegExp(`^(?:true|false|${MONTH}[ /-]?\\d+|\\d+[ /-]?${MONTH}(?:[ /-]?\\d+)?)$`, "i");
// Small whole numbers, ISO dates and IPv4 addresses keep their meaning as they are.
const HARMLESS = /^(?:0|[1-9]\d{0,10}|\d{4}-\d\d-\d\d|\d{1,3}(?:\.\d{1,3}){3})$/;
// How other programs keep leading zeros.
const TEXT_FORMULA = /^="([^"]*)"$/;

/** Looks past apostrophes of the text's own, so that taking the guard off again is exact. */
function needsGuard(text: string): boolean {
  const bare = text.replace(/^'+/, "");
  if (FORMULA.test(bare)) return true;
  const trimmed = bare.trim();
  return (NUMBER_OR_DATE.test(trimmed) || WORDED_VALUE.test(trimmed)) && !HARMLESS.test(trimmed);
}

export function guard(text: string): string {
  return needsGuard(text) ? `'${text}` : text;
}

export function unguard(text: string): string {
  if (text.startsWith("'")) return needsGuard(text) ? text.slice(1) : text;
  return TEXT_FORMULA.exec(text)?.[1] ?? text;
}
