import { monthNumbers } from "./month-names";
import { serialDate } from "./serial-date";

export interface WrittenDate {
  /** As written: two digits or four, in either era. */
  year: string;
  month: number;
  day: number;
  /** Day and month are both numbers before the year. They are given here as if the day came first. */
  eitherOrder?: boolean;
  /** Where the text names it. */
  era?: "buddhist" | "common";
  fromSerial?: boolean;
}

const MAX_LENGTH = 80;
const WEEKDAY =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?:วัน)?(?:จันทร์|อังคาร|พุธ|พฤหัส(?:บดี)?|ศุกร์|เสาร์|อาทิตย์)(?:ที่)?|วันที่)/;
const TIME =
  /(?:t|,? (?:at |เวลา ?)?)(?:\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?|น\.?)?|\d\d?\.\d\d ?น\.?) ?(?:z|utc|gmt)?(?: ?[+-]\d\d?(?::?\d\d)?)?$/;
// Five digits are the years 1954 to 2119; fewer could be a year. Six are the Buddhist years 2502 to 2611, unless a
// month stands in their middle, as in YYMMDD.
const SERIAL = /^(?:[2-7]\d{4}|2[2-5](?!0[1-9]|1[0-2])\d{4})(?:\.\d+)?$/;
const BUDDHIST_ERA = /พ\.? ?ศ(?!จ)\.?|\bb\.?e\b\.?/;
const COMMON_ERA = /ค\.? ?ศ\.?|\b(?:a\.?d|c\.?e)\b\.?/;

/** Finds the parts of a date, without yet judging them. A time of day is dropped. */
export function parseDate(written: string): WrittenDate | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  const text = written
    .toLowerCase()
    .replace(/[๐-๙]/g, (digit) => String(digit.charCodeAt(0) - 0x0e50))
    .replace(/\s+/g, " ")
    .replace(WEEKDAY, "")
    .replace(TIME, "");

  const serial = SERIAL.test(text) && serialDate(Number(text));
  if (serial) return { ...isoParts(serial), fromSerial: true };

  const tokens = text
    .replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3")
    .replace(BUDDHIST_ERA, " ")
    .replace(COMMON_ERA, " ")
    .replace(/(?<=\d)(?:st|nd|rd|th)\b|\bof\b|เดือน|ปี/g, " ")
    .replace(/(?<=[ก-๎])[. ]+(?=[ก-๎])/g, "")
    .match(/\d+|[^\d ,./'’\p{Pd}]+/gu);
  const date = tokens?.length === 3 ? arrange(tokens) : undefined;
  if (!date || !/^(?:\d\d){1,2}$/.test(date.year)) return undefined;
  if (BUDDHIST_ERA.test(text)) date.era = "buddhist";
  else if (COMMON_ERA.test(text)) date.era = "common";
  return date;
}

function isoParts(iso: string): WrittenDate {
  return { year: iso.slice(0, 4), month: Number(iso.slice(5, 7)), day: Number(iso.slice(8, 10)) };
}

function arrange([first = "", second = "", third = ""]: string[]): WrittenDate | undefined {
  const small = (token: string): number => (/^\d\d?$/.test(token) ? Number(token) : Number.NaN);
  const [namedFirst, namedSecond] = [monthNumbers.get(first), monthNumbers.get(second)];
  let date: WrittenDate;
  if (/^\d{4}$/.test(first)) date = { year: first, month: namedSecond ?? small(second), day: small(third) };
  else if (namedFirst) date = { year: third, month: namedFirst, day: small(second) };
  else date = { year: third, month: namedSecond ?? small(second), day: small(first), eitherOrder: !namedSecond };
  return Number.isNaN(date.month + date.day) ? undefined : date;
}
