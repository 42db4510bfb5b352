import { z } from "zod";

export const finding = z.object({
  kind: z.enum([
    "changed",
    "removed",
    "inserted",
    "repeated",
    "unsealed",
    "seal-changed",
    "seal-removed",
    "cut",
    "foreign-checkpoint",
    "damaged-checkpoint",
    "unreadable",
    "history-changed",
    "history-added",
    "row-changed",
    "row-added",
    "row-removed",
    "row-put-back",
    "row-was-false",
    "file-key-damaged",
  ]),
  record: z.number().optional(),
  seal: z.number().optional(),
  table: z.string().optional(),
  key: z.string().optional(),
});

export type Finding = z.output<typeof finding>;

export const verdict = z.object({
  ok: z.boolean(),
  records: z.number(),
  seals: z.number(),
  rows: z.number(),
  /** How many things are wrong, and the first of them, oldest first. */
  findingCount: z.number(),
  findings: z.array(finding),
});

export type Verdict = z.output<typeof verdict>;

const MOST_LISTED = 50;

export interface Findings {
  add(found: Finding): void;
  verdict(records: number, seals: number): Omit<Verdict, "rows">;
}

export function collectFindings(): Findings {
  let count = 0;
  const listed: Finding[] = [];
  const place = ({ record }: Finding): number => record ?? Number.MAX_SAFE_INTEGER;
  return {
    add(found) {
      count++;
      listed.push(found);
      listed.sort((a, b) => place(a) - place(b)).splice(MOST_LISTED);
    },
    verdict: (records, seals) => ({ ok: count === 0, records, seals, findingCount: count, findings: listed }),
  };
}
