import { z } from "zod";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { streamBody } from "@/server/platform/http/read-body";
import { dateOrders, encodings } from "@/server/platform/tables/choices";
import type { TableOptions } from "@/server/platform/tables/table";

export interface ImportOptions extends Pick<TableOptions, "encoding" | "dateOrder"> {
  dryRun: boolean;
  /** Throwing from it stops the import. */
  onProgress?(done: number, total: number): void;
}

export function tableOptions(ctx: Context, { encoding, dateOrder }: ImportOptions): TableOptions {
  return { encoding, dateOrder, locale: ctx.request.locale, maxRows: ctx.settings.MAX_IMPORT_ROWS };
}

export function tableTooLarge(ctx: Context): AppError {
  return new AppError("TABLE_TOO_LARGE", { values: { limit: ctx.settings.MAX_IMPORT_BYTES } });
}

const importQuery = z.strictObject({
  dryRun: z.stringbool().default(false),
  encoding: z.enum(encodings).optional(),
  dateOrder: z.enum(dateOrders).optional(),
});

export function optionsInQuery(request: Request): ImportOptions {
  return {
    ...parseInput(importQuery, Object.fromEntries(new URL(request.url).searchParams)),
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
