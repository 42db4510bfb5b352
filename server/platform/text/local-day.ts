import { TZDate } from "@date-fns/tz";

/** When a calendar day (YYYY-MM-DD), or one `later` days on, begins in a time zone. */
export function startOfDay(day: string, timeZone: string, later = 0): Date {
  const [year = 0, month = 0, date = 0] = day.split("-").map(Number);
  return new Date(new TZDate(year, month - 1, date + later, timeZone).getTime());
}

/** The first moment of a day, or a time as it is. */
export function firstMoment(dayOrTime: string, timeZone: string): Date {
  return dayOrTime.includes("T") ? new Date(dayOrTime) : startOfDay(dayOrTime, timeZone);
}

/** The last moment of a day, or a time as it is. */
export function lastMoment(dayOrTime: string, timeZone: string): Date {
  if (dayOrTime.includes("T")) return new Date(dayOrTime);
  // A DATETIME column holds nothing past the year 9999.
  return new Date(Math.min(startOfDay(dayOrTime, timeZone, 1).getTime() - 1, Date.UTC(9999, 11, 31)));
}

/** `YYYY-MM-DD HH:MM` on the site's clock. */
export function localTime(time: Date, timeZone: string, to: "minutes" | "seconds" = "minutes"): string {
  return new TZDate(time, timeZone)
    .toISOString()
    .slice(0, to === "minutes" ? 16 : 19)
    .replace("T", " ");
}
