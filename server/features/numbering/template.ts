import { BUDDHIST_OFFSET } from "@/domain/eras";
import { AppError } from "@/server/platform/errors/app-error";
import { label } from "@/server/platform/text/fields";

const TOKEN = /\{(PROJECT|CONTRACT|ORIGINATOR|RECIPIENT|TYPE|YEAR|YEAR:BE)\}/g;
const SEQUENCE = /\{SEQ:([1-9])\}/;
const LONGEST_NUMBER = 120;

export const template = label(LONGEST_NUMBER)
  .refine((text) => text.split(SEQUENCE).length === 3, "validation.oneSequence")
  .refine((text) => !/[{}]/.test(text.replace(TOKEN, "").replace(/\{SEQ:\d+\}/g, "")), "validation.templateToken");

/** What a template's tokens stand for. */
export interface Numbered {
  project: string;
  contract?: string | null;
  originator: string;
  recipient?: string;
  type: string;
}

/** A number, but for its digits. */
export interface Pattern {
  before: string;
  width: number;
  after: string;
}

const fieldOf = { CONTRACT: "contract", RECIPIENT: "recipients" } as Record<string, string>;

export function fillTemplate(text: string, numbered: Numbered, year: number): Pattern {
  const values: Record<string, string | null | undefined> = {
    PROJECT: numbered.project,
    CONTRACT: numbered.contract,
    ORIGINATOR: numbered.originator,
    RECIPIENT: numbered.recipient,
    TYPE: numbered.type,
    YEAR: String(year),
    "YEAR:BE": String(year + BUDDHIST_OFFSET),
  };
  const fill = (part: string): string =>
    part.replace(TOKEN, (token, name: string) => {
      if (values[name]) return values[name];
      throw new AppError("INVALID_INPUT", { field: fieldOf[name], cause: "numberNeeds", values: { token } });
    });
  const [before = "", width, after = ""] = text.split(SEQUENCE);
  const pattern = { before: fill(before), width: Number(width), after: fill(after) };
  // With room for the longest run of digits.
  if (numberIn(pattern, 1e9).length > LONGEST_NUMBER)
    throw new AppError("INVALID_INPUT", { field: "number", cause: "numberTooLong" });
  return pattern;
}

export function numberIn({ before, width, after }: Pattern, sequence: number): string {
  return before + String(sequence).padStart(width, "0") + after;
}
