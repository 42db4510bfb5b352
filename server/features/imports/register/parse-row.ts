import { z } from "zod";
import type { RegisterColumn } from "@/server/features/documents/export/register-columns";
import { newDocument } from "@/server/features/documents/schemas";
import { fileName } from "@/server/features/file-store/file-name";
import { AppError } from "@/server/platform/errors/app-error";
import { InvalidInput } from "@/server/platform/errors/describe";
import { label } from "@/server/platform/text/fields";
import type { RowChecker } from "../report";

const FIRST_LABEL = "0";

const list = z.string().transform((cell) => cell.split(/[,;\n]/).flatMap((item) => item.trim() || []));

const registerRow = newDocument
  .extend({
    recipients: list.pipe(newDocument.shape.recipients.unwrap()),
    tags: list.pipe(newDocument.shape.tags.unwrap()),
    internal: z.stringbool({
      truthy: ["yes", "y", "true", "1", "x", "✓", "ใช่"],
      falsy: ["no", "n", "false", "0", "ไม่", "ไม่ใช่"],
      error: "validation.yesOrNo",
    }),
    revision: label(20),
    revisionOrder: z
      .string()
      .regex(/^\d{1,9}$/, "validation.wholeNumber")
      .transform(Number),
    file: z.string().max(4096),
    originalName: fileName,
  })
  .partial();

/** What an empty or faulty cell would have said is undefined. */
export interface RegisterRow extends z.output<typeof registerRow> {
  row: number;
  revision: string;
  /** A cell was faulty, and has been reported. */
  faulty: boolean;
}

/** Registers write a dash where a cell does not apply. */
const isBlank = (cell: string): boolean => /^[-–—]?$/.test(cell);

/** Keeps the sound cells of a faulty row, so that its other faults are found in the same run. */
export async function parseRow(
  { check }: RowChecker,
  { row, cells }: { row: number; cells: Record<RegisterColumn, string> },
): Promise<RegisterRow> {
  const mayBeDashed = ["contract", "recipients", "originator", "file", "internal"];
  const filled = Object.entries(cells).filter(([key, cell]) => (mayBeDashed.includes(key) ? !isBlank(cell) : cell));
  const { data, error } = registerRow.safeParse(Object.fromEntries(filled));
  if (error) await check(row, "number", () => Promise.reject(new InvalidInput(error.issues)));
  for (const field of ["number", "project"] as const) {
    if (!cells[field]) await check(row, field, () => Promise.reject(new AppError("CELL_NEEDED")));
  }
  const isSound = ([key]: [string, string]): boolean => !error?.issues.some(({ path }) => path[0] === key);
  const values = data ?? registerRow.parse(Object.fromEntries(filled.filter(isSound)));
  return { ...values, row, revision: values.revision ?? FIRST_LABEL, faulty: !data };
}
