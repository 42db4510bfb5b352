import { BUDDHIST_OFFSET, commonEra, FIRST_YEAR, LAST_YEAR } from "@/domain/eras";
import type { WrittenDate } from "./parse-date";

export function isBuddhist({ year }: WrittenDate): boolean {
  return commonEra(Number(year)) !== Number(year);
}

/** The year of the common era, or nothing where two digits leave the era open. */
export function commonYear(date: WrittenDate, fileIsThai: boolean): number | undefined {
  const year = Number(date.year);
  if (date.year.length === 4) return commonEra(year);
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
