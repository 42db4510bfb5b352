import { z } from "zod";
import type { RegisterColumn } from "@/server/features/documents/export/register-columns";
import { newDocument } from "@/server/features/documents/schemas";
import { fileName } from "@/server/features/file-store/file-name";
import { AppError } from "@/server/platform/errors/app-error";
import { InvalidInput } from "@/server/platform/errors/describe";
import { isNoDate, isNothing } from "@/server/platform/tables/row-shapes";
import type { sharer } from "@/server/platform/tables/share";
import type { TableRow } from "@/server/platform/tables/table";
import { day, label } from "@/server/platform/text/fields";
import type { Names } from "../names";
import type { ImportOptions } from "../options";
import type { RowChecker } from "../report";
import { isInternal } from "./confidentiality";

const FIRST_LABEL = "0";

const list = z.string().transform((cell) => cell.split(/[,;\n]/).flatMap((item) => item.trim() || []));

const registerRow = newDocument
  .extend({
    recipients: list.pipe(newDocument.shape.recipients.unwrap()),
    tags: list.pipe(newDocument.shape.tags.unwrap()),
    internal: z.string().transform(isInternal).pipe(z.boolean("validation.yesOrNo")),
    revision: label(20),
    revisionOrder: z
      .string()
      .regex(/^\d{1,9}$/, "validation.wholeNumber")
      .transform(Number),
    revisionDate: day,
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
  /** The hyperlink of its File cell, or else of another. */
  link?: string;
  /** Where its file lies in the folder, once that has been looked up. */
  path?: string;
  /** Its path was refused, and that has been reported. */
  badPath: boolean;
}

export interface Parsing {
  check: RowChecker["check"];
  names: Names;
  options: ImportOptions;
  share: ReturnType<typeof sharer>;
}

const PLACES = ["project", "contract", "originator", "recipients"] as const;

/** Codes for names, and what was given for all rows. A row that names something else is not overruled. */
function codeIn(
  field: (typeof PLACES)[number],
  cells: Record<RegisterColumn, string>,
  { names, options }: Parsing,
): string {
  if (field === "recipients")
    return names
      .split(cells.recipients)
      .map((name) => names.organization(name, field))
      .join();
  const find = (text: string): string => {
    if (field === "originator") return names.organization(text, field);
    return field === "project" ? names.project(text) : names.contract(text, cells.project);
  };
  const flag = field === "originator" ? "from" : field;
  const [own, given] = [cells[field] && find(cells[field]), options[flag] && find(options[flag])];
  if (own && given && own.toLowerCase() !== given.toLowerCase())
    throw new AppError("NOT_AS_GIVEN", { field, values: { name: own, given, flag } });
  return own || given || "";
}

/** Keeps the sound cells of a faulty row, so that its other faults are found in the same run. */
export async function parseRow(
  parsing: Parsing,
  { row, cells, links }: TableRow<RegisterColumn>,
): Promise<RegisterRow> {
  const { check, share } = parsing;
  const failed: string[] = [];
  for (const field of PLACES) {
    const code = await check(row, field, () => codeIn(field, cells, parsing));
    if (code === undefined) failed.push(field);
    cells[field] = code ?? "";
  }
  if (isNothing(cells.number) || isNoDate(cells.number) || /^(?:no (?:number|ref)|ไม่มีเลข.*)$/i.test(cells.number))
    cells.number = "";
  const filled = Object.entries(cells).filter(([, cell]) => cell);
  const { data, error } = registerRow.safeParse(Object.fromEntries(filled));
  if (error) await check(row, "number", () => Promise.reject(new InvalidInput(error.issues)));
  for (const field of ["number", "project"] as const) {
    if (!cells[field] && !failed.includes(field))
      await check(row, field, () => Promise.reject(new AppError("CELL_NEEDED")));
  }
  const isSound = ([key]: [string, string]): boolean => !error?.issues.some(({ path }) => path[0] === key);
  const values = data ?? registerRow.parse(Object.fromEntries(filled.filter(isSound)));
  const link = links && (links.file ?? links.number ?? links.title);
  // Field by field, since V8 keeps a spread of varying shapes as a hash table several times the size.
  return {
    row,
    number: values.number,
    title: values.title,
    date: share(values.date),
    originator: share(values.originator),
    recipients: share(values.recipients),
    type: share(values.type),
    project: share(values.project),
    contract: share(values.contract),
    revision: share(values.revision ?? FIRST_LABEL),
    revisionOrder: values.revisionOrder,
    revisionDate: share(values.revisionDate),
    file: values.file,
    originalName: values.originalName,
    tags: share(values.tags),
    internal: values.internal,
    faulty: !data || failed.length > 0,
    link,
    path: undefined,
    badPath: false,
  };
}
