import { readFile, stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { byCause, countOf, type Problem, rowRanges } from "@/domain/imports/problem";
import { tableTooLarge } from "@/server/features/imports/options";
import type { ImportReport, Mapping } from "@/server/features/imports/report";
import { reportAsJson } from "@/server/features/imports/report";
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

function linesOf({ sheets }: Mapping): string[] {
  return sheets
    .filter(({ read }) => read)
    .flatMap(({ name, columns }) => {
      const width = Math.min(Math.max(...columns.map(({ header }) => header.length)), 30);
      const lines = columns.map(({ header, field, doubt, samples }) =>
        `  ${header.replaceAll("\n", " ").padEnd(width)}  ${(field ?? (doubt ? `${doubt}?` : "–")).padEnd(13)}  ${samples.join(" | ").replaceAll("\n", " ").slice(0, 60)}`.trimEnd(),
      );
      return [name === undefined ? "Columns:" : `Columns of “${name}”:`, ...lines, ""];
    });
}

function lineOf({ sheet, row, rows, column, cause }: Problem): string {
  const which = rows?.length ? `${rows.length} rows (${rowRanges(rows)})` : row && `Row ${row}`;
  const where = [sheet && `Sheet “${sheet}”`, which, column && `column “${column}”`].filter(Boolean).join(", ");
  return where ? `${where}: ${cause}` : cause;
}

/** `outcome` is said when there was no error. */
export async function printReport<Row>(
  options: OutputOptions,
  report: ImportReport<Row>,
  outcome: readonly string[],
): Promise<void> {
  const count = countOf(report.errors);
  const failed = `${count} ${count === 1 ? "error" : "errors"}. ${report.written ? "The other rows were imported." : "Nothing was imported."}`;
  const ending = count > 0 ? [...byCause(report.errors).map(lineOf), failed] : outcome;
  if (options.json) await pipeline(reportAsJson(report), process.stdout, { end: false });
  else print(options, report, [...linesOf(report.mapping), ...report.notes, ...ending]);
  if (count > 0) process.exitCode = 1;
}
