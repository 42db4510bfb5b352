import { z } from "zod";
import { type Choices, rowOrders } from "@/domain/imports/choices";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { streamBody } from "@/server/platform/http/read-body";
import { dateOrders, encodings } from "@/server/platform/tables/choices";
import { foldHeader } from "@/server/platform/tables/match-headers";
import type { ColumnSpec, TableOptions } from "@/server/platform/tables/table";

export interface ImportOptions
  extends Omit<Choices, "encoding" | "dateOrder">,
    Pick<TableOptions, "encoding" | "dateOrder"> {
  dryRun: boolean;
  /** Throwing from it stops the import. */
  onProgress?(done: number, total: number): void;
}

/** `FIELD=HEADER`. A field is also known by the first of its headers, such as From. */
function chosenColumn(columns: Record<string, ColumnSpec>, choice: string): { key: string; column: string } {
  const [, field = "", column = ""] = /^([^=]*)=(.+)$/s.exec(choice) ?? [];
  const keys = Object.keys(columns);
  const key = keys.find((each) => [each, columns[each]?.headers[0] ?? ""].map(foldHeader).includes(foldHeader(field)));
  if (!key)
    throw new AppError("INVALID_INPUT", {
      field: "column",
      cause: "columnChoice",
      values: { choice, fields: keys.join(", ") },
    });
  return { key, column: column.trim() };
}

export function tableOptions(ctx: Context, columns: Record<string, ColumnSpec>, options: ImportOptions): TableOptions {
  const { encoding, dateOrder, sheet, allSheets, column = [], ignore = [] } = options;
  return {
    encoding,
    dateOrder,
    locale: ctx.request.locale,
    maxRows: ctx.settings.MAX_IMPORT_ROWS,
    sheets: allSheets ? "all" : sheet,
    columns: [
      ...ignore.map((header) => ({ key: null, column: header })),
      ...column.map((choice) => chosenColumn(columns, choice)),
    ],
  };
}

export function tableTooLarge(ctx: Context): AppError {
  return new AppError("TABLE_TOO_LARGE", { values: { limit: ctx.settings.MAX_IMPORT_BYTES } });
}

const several = z.array(z.string().min(1).max(500)).max(500);
const repeatable = { sheet: several, column: several, ignore: several, organization: several };

export const importQuery = z.strictObject({
  dryRun: z.stringbool().default(false),
  encoding: z.enum(encodings).optional(),
  dateOrder: z.enum(dateOrders).optional(),
  allSheets: z.stringbool().optional(),
  ...repeatable,
  project: z.string().max(200).optional(),
  contract: z.string().max(200).optional(),
  from: z.string().max(200).optional(),
  revisionOrder: z.enum(rowOrders).optional(),
});

export function optionsInQuery(request: Request): ImportOptions {
  const query = new URL(request.url).searchParams;
  const lists = Object.keys(repeatable).map((name) => [name, query.getAll(name)]);
  return {
    ...parseInput(importQuery, Object.fromEntries([...query, ...lists])),
    onProgress() {
      // Nobody would receive the report, and it holds the only copy of the links that are not mailed.
      if (request.signal.aborted) throw new AppError("UPLOAD_INTERRUPTED");
    },
  };
}

/** The table is held in memory, and so never lies on disk in clear. */
export async function tableInBody(ctx: Context, request: Request): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of streamBody(request, ctx.settings.MAX_IMPORT_BYTES, tableTooLarge(ctx))) chunks.push(chunk);
  return Buffer.concat(chunks);
}
