import { createTranslator } from "use-intl/core";
import type { Locale } from "@/domain/locales";
import en from "@/messages/en.json";
import th from "@/messages/th.json";

export const messages: Record<Locale, typeof en> = { en, th };

type Translator = (key: string, values?: Record<string, string | number>) => string;

const translators = {
  en: createTranslator({ locale: "en", messages: en }) as Translator,
  th: createTranslator({ locale: "th", messages: th }) as Translator,
};

/** For text that leaves the server outside a page: errors, mail, exports. */
export function translate(locale: Locale, key: string, values?: Record<string, string | number>): string {
  return translators[locale](key, values);
}
