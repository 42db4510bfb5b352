export const locales = ["en", "th"] as const;
export type Locale = (typeof locales)[number];

export const LOCALE_COOKIE = "__Host-bollard-locale";

/** The language that was chosen in the page, else the first of the browser's that we speak. */
export function pickLocale(chosen: string | undefined, acceptLanguage: string | null): Locale {
  const wanted = [chosen, ...(acceptLanguage ?? "").split(",").map((tag) => tag.trim().slice(0, 2).toLowerCase())];
  return wanted.find((tag): tag is Locale => locales.includes(tag as Locale)) ?? "en";
}
