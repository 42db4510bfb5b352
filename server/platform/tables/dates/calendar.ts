import type { WrittenDate } from "./parse-date";

const BUDDHIST_OFFSET = 543;
// The two eras' spans do not overlap, so a year is never converted twice.
const FIRST_YEAR = 1900;
const LAST_YEAR = 2199;

export function isBuddhist({ year }: WrittenDate): boolean {
  return Number(year) >= FIRST_YEAR + BUDDHIST_OFFSET && Number(year) <= LAST_YEAR + BUDDHIST_OFFSET;
}

/** The year of the common era, or nothing where two digits leave the era open. */
export function commonYear(date: WrittenDate, fileIsThai: boolean): number | undefined {
  const year = Number(date.year);
  if (date.year.length === 4) return isBuddhist(date) ? year - BUDDHIST_OFFSET : year;
  const buddhist = 2500 + year - BUDDHIST_OFFSET;
  if (date.era === "buddhist") return buddhist;
  if (year < 40) return 2000 + year;
  if (year >= 80) return 1900 + year;
  return fileIsThai && date.era !== "common" ? buddhist : undefined;
}

/** YYYY-MM-DD, if there is such a day. */
export function calendarDay(year: number, month: number, day: number): string | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  if (year < FIRST_YEAR || year > LAST_YEAR || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) {
    return undefined;
  }
  return date.toISOString().slice(0, 10);
}
