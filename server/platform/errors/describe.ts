import type { z } from "zod";
import type { Locale } from "@/domain/locales";
import type { Reason } from "@/domain/reasons";
import { translate } from "@/server/platform/text/translate";
import { AppError, type ErrorDetails, isAppError } from "./app-error";
import { isDatabaseAway, isDatabaseFull } from "./database";

/** The request that an error answers. */
export interface Asker {
  id: string;
  locale: Locale;
}

/** What a caller is told: never a stack or SQL. */
export interface Failure {
  message: string;
  data: {
    httpStatus: number;
    reason: Reason;
    requestId: string;
    fields?: Record<string, string>;
    retryAfter?: number;
    factors?: ErrorDetails["factors"];
  };
}

export function toAppError(error: unknown): AppError {
  if (isAppError(error)) return error;
  if (isDatabaseAway(error)) return new AppError("UNAVAILABLE", { retryAfter: 2 });
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  return new AppError(code === "ENOSPC" || code === "EDQUOT" || isDatabaseFull(error) ? "STORAGE_FULL" : "INTERNAL");
}

export class InvalidInput extends AppError {
  constructor(readonly issues: readonly z.core.$ZodIssue[]) {
    super("INVALID_INPUT");
  }
}

export function parseInput<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (!parsed.success) throw new InvalidInput(parsed.error.issues);
  return parsed.data;
}

/** A schema's own check names its sentence by key, as in `.refine(…, "validation.username")`. */
function describeIssue(issue: z.core.$ZodIssue, locale: Locale): string {
  if (issue.message.startsWith("validation.")) return translate(locale, issue.message);
  const say = (key: string, values?: Record<string, string | number>): string =>
    translate(locale, `validation.${key}`, values);
  switch (issue.code) {
    case "invalid_type":
      return issue.message.endsWith("undefined") ? say("required") : say("type", { type: issue.expected });
    case "too_small":
      if (issue.origin !== "string") return say("min", { limit: Number(issue.minimum) });
      return issue.minimum === 1 ? say("required") : say("minLength", { limit: Number(issue.minimum) });
    case "too_big":
      return say(issue.origin === "string" ? "maxLength" : "max", { limit: Number(issue.maximum) });
    case "invalid_value":
      return say("oneOf", { choices: issue.values.join(", ") });
    case "unrecognized_keys":
      return say("unknownField", { names: issue.keys.join(", ").slice(0, 200) });
    default:
      return say("invalid");
  }
}

export function describeFailure(error: AppError, request: Asker): Failure {
  const { values, cause, field, retryAfter, factors } = error.details;
  let message = translate(request.locale, `errors.${error.reason}`, { retryAfter: retryAfter ?? 0, ...values });
  if (cause) message = [message, translate(request.locale, `causes.${cause}`, values)].join(" ");
  let fields = field ? { [field]: message } : undefined;
  if ("issues" in error) {
    const found = (error as InvalidInput).issues
      .slice(0, 20)
      .map((issue) => [issue.path.join(".") || "input", describeIssue(issue, request.locale)]);
    fields = Object.fromEntries(found.toReversed());
    message = [message, ...found.map((pair) => pair.join(": "))].join(" ");
  }
  return {
    message,
    data: { httpStatus: error.status, reason: error.reason, requestId: request.id, fields, retryAfter, factors },
  };
}
