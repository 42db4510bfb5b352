import type { Problem } from "@/domain/imports/problem";
import { placeOfRow } from "@/domain/imports/problem";
import type { Locale } from "@/domain/locales";
import type en from "@/messages/en.json";
import { translate } from "@/server/platform/text/translate";

export type ProblemKey = keyof typeof en.tables.problems;
type NoteKey = keyof typeof en.tables.notes;
type Values = Record<string, string | number>;
type Place = Partial<Pick<Problem, "row" | "column">>;

const MAX_QUOTED_LENGTH = 200;

export function nameOfRow(id: number, sheets: readonly string[]): string {
  const { row, sheet } = placeOfRow(id, sheets);
  return sheet === undefined ? String(row) : `${row} (${sheet})`;
}

/** A problem after which the rest of the file cannot be read. */
export class Unreadable extends Error {
  constructor(
    readonly key: ProblemKey,
    readonly values: Values = {},
    readonly row: number | null = null,
  ) {
    super(key);
  }
}

/** What the reader has to tell the user, in their language. */
export class Report {
  readonly problems: Problem[] = [];
  /** Those that are read, to name a row by. */
  sheets: readonly string[] = [];
  private readonly noted = new Map<string, string>();

  constructor(private readonly locale: Locale) {}

  get notes(): string[] {
    return [...this.noted.values()];
  }

  problem(key: ProblemKey, { row = null, column = null }: Place, values: Values = {}): void {
    this.problems.push({ row, column, cause: this.say(`problems.${key}`, values) });
  }

  /** Each kind of decision is told once for its subject, by the first example. */
  note(key: NoteKey, values: Values = {}, subject = ""): void {
    if (!this.noted.has(key + subject)) this.noted.set(key + subject, this.say(`notes.${key}`, values));
  }

  private say(key: string, values: Values): string {
    const named = typeof values.row === "number" ? { ...values, row: nameOfRow(values.row, this.sheets) } : values;
    const shortened = Object.entries(named).map(([name, value]) => [
      name,
      typeof value === "string" && value.length > MAX_QUOTED_LENGTH
        ? `${value.slice(0, MAX_QUOTED_LENGTH).toWellFormed()}…`
        : value,
    ]);
    return translate(this.locale, `tables.${key}`, Object.fromEntries(shortened));
  }
}
