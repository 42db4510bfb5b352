import { readFile, stat } from "node:fs/promises";
import { tableTooLarge } from "@/server/features/imports/options";
import type { ImportReport } from "@/server/features/imports/report";
import type { Context } from "@/server/guard/context";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { type OutputOptions, print } from "./output";

export async function readTableFile(ctx: Context, path: string): Promise<Buffer> {
  const unreadable = (error: NodeJS.ErrnoException): never => {
    throw new OperatorError(`Cannot read ${path}: ${error.code === "ENOENT" ? "there is no such file" : error.code}.`);
  };
  if ((await stat(path).catch(unreadable)).size > ctx.settings.MAX_IMPORT_BYTES) throw tableTooLarge(ctx);
  return readFile(path).catch(unreadable);
}

/** `outcome` is said when there was no error. */
export function printReport<Row>(options: OutputOptions, report: ImportReport<Row>, outcome: readonly string[]): void {
  const errors = report.errors.map(({ row, column, cause }) => {
    const where = [row && `Row ${row}`, column && `column “${column}”`].filter(Boolean).join(", ");
    return where ? `${where}: ${cause}` : cause;
  });
  const failed = `${errors.length} ${errors.length === 1 ? "error" : "errors"}. ${report.written ? "The other rows were imported." : "Nothing was imported."}`;
  print(options, report, [...report.notes, ...(errors.length > 0 ? [...errors, failed] : outcome)]);
  if (errors.length > 0) process.exitCode = 1;
}
