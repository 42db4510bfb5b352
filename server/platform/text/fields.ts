import { z } from "zod";
import { commonEra } from "@/domain/eras";
import { plainText } from "./plain-text";

/** A name, title or note. The first bound keeps the cleaning of an enormous value off the event loop. */
export function text(max: number): z.ZodType<string, string> {
  return z
    .string()
    .refine((value) => value.length <= max * 8, { message: "validation.farTooLong", abort: true })
    .transform(plainText)
    .pipe(z.string().min(1).max(max));
}

/** An identifier that people choose, such as a document number: kept as typed, on one line. */
export function label(max: number): z.ZodType<string, string> {
  return z
    .string()
    .trim()
    .normalize("NFC")
    .min(1)
    .max(max)
    .refine(
      (value) => value.isWellFormed() && !/[\p{Cc}\u202a-\u202e\u2066-\u2069]/u.test(value),
      "validation.oneLine",
    );
}

/** Codes appear in addresses and in comma-separated cells. */
export const code = z
  .string()
  .trim()
  .normalize("NFC")
  .min(1)
  .max(40)
  .regex(/^(?:[\p{L}\p{N}][\p{L}\p{M}\p{N} .&()_-]*)?$/u, "validation.code");

export const id = z.uuid("validation.id").toLowerCase();
export const day = z.iso.date("validation.date").refine((value) => value >= "1000", "validation.date");
/** A day in the life of a project, whose year may be typed in the Buddhist era. It is converted first, so 2567-02-29 exists. */
export const dayInEitherEra = z
  .string()
  .meta({ format: "date" })
  .transform((typed) => typed.replace(/^\d{4}(?=-)/, (year) => String(commonEra(Number(year)))))
  .pipe(day);
export const instant = z.iso
  .datetime({ offset: true, error: "validation.time" })
  .refine((value) => value >= "1000" && value < "9999", "validation.time");

export const dayOrTime = z.union([day, instant], "validation.dateOrTime");

/** For results: a Date leaves as ISO 8601 in UTC. */
export const isoTime = z
  .date()
  .transform((time) => time.toISOString())
  .pipe(z.string().meta({ format: "date-time" }));

export function escapeLike(typed: string): string {
  return typed.replace(/[\\%_]/g, "\\$&");
}

/** Makes typed text match itself, anywhere, in a LIKE pattern. */
export function containing(typed: string): string {
  return `%${escapeLike(typed)}%`;
}
