import { Readable } from "node:stream";
import type { Problem } from "@/domain/imports/problem";
import type { ActorContext } from "@/server/guard/context";
import { recordRefusal } from "@/server/guard/record/record";
import { isAppError } from "@/server/platform/errors/app-error";
import { describeFailure } from "@/server/platform/errors/describe";
import type { Report } from "@/server/platform/tables/report";
import type { ColumnSpec, MappedColumn, MappedSheet, Table } from "@/server/platform/tables/table";
import type { Names } from "./names";

/** How the table was read, for the user to check and change. */
export interface Mapping {
  sheets: (Omit<MappedSheet, "columns"> & {
    /** `doubt` is the field that an unread column looks like. */
    columns: (Omit<MappedColumn, "row" | "alarm"> & { doubt?: string })[];
  })[];
  fields: string[];
  /** What the table calls organizations that are not known. */
  unknownNames: string[];
}

const SAMPLES_SHOWN = 3;

/** A code that the importer has been told may be an address without being listed for them, so only those that failed. */
export function unknownNames(names: Names, { errors }: RowChecker, report: Report): string[] {
  const causes = [...new Set(errors.map(({ cause }) => cause))].slice(0, 1000);
  const failed = [...names.unknown].filter((name) => causes.some((cause) => cause.includes(name)));
  if (failed[0]) report.note("unknownNames", { name: failed[0] });
  return failed;
}

export function mappingOf(
  table: Table<string>,
  columns: object,
  doubts: ReadonlyMap<MappedColumn, string>,
  unknownNames: string[],
): Mapping {
  const sheets = table.sheets.map((sheet) => ({
    ...sheet,
    columns: sheet.columns.map((column) => {
      const { id, header, field, chosen, samples, alarm } = column;
      return {
        id,
        header,
        field,
        chosen,
        samples: [...new Set([alarm ?? [], samples].flat())].slice(0, SAMPLES_SHOWN),
        doubt: doubts.get(column),
      };
    }),
  }));
  return { sheets, fields: Object.keys(columns), unknownNames };
}

/** What an import says, to the page and to `--json` alike. */
export interface ImportReport<Row> {
  /** Each row as it was understood. */
  rows: Row[];
  errors: Problem[];
  /** What was decided for the user while reading the file. */
  notes: string[];
  mapping: Mapping;
  /** False after a dry run, or any error. */
  written: boolean;
}

/** In the one record of an import's refusals. */
const MOST_NAMED = 100;

export interface RowChecker {
  errors: Problem[];
  /** Runs one row's step. A refusal becomes errors at that row's columns, and the result undefined. */
  check<T>(row: number, fallbackField: string, step: () => T | Promise<T>): Promise<T | undefined>;
  /** Call it outside any transaction. */
  auditRefusals(ctx: ActorContext, operation: string): Promise<void>;
}

/** A table's keys are the field names of the use case that it feeds, so a refusal of a field finds its column. */
export function createRowChecker<K extends string>(
  ctx: ActorContext,
  table: Table<K>,
  columns: Record<K, ColumnSpec>,
): RowChecker {
  const errors = [...table.problems];
  const leftToRight: unknown[] = Object.values(table.headers);
  const causes = new Map<string, string>();
  let refused = 0;
  const triedUsernames: string[] = [];
  const columnOf = (field: string): string | null => {
    const key = field.split(".")[0] as K;
    return table.headers[key] ?? columns[key]?.headers[0] ?? null;
  };
  return {
    errors,
    async check(row, fallbackField, step) {
      try {
        return await step();
      } catch (error) {
        // Confirming is the importer's to do, and no fault of a row.
        if (!isAppError(error) || error.reason === "CONFIRMATION_REQUIRED") throw error;
        const { denied } = error.details;
        if (denied) refused++;
        if (denied?.entity?.type === "user" && triedUsernames.length < MOST_NAMED)
          triedUsernames.push(denied.entity.id);
        const { message, data } = describeFailure(error, ctx.request);
        const found = Object.entries(data.fields ?? { [fallbackField]: message }).map(([field, cause]) => ({
          row,
          column: columnOf(field),
          // Many rows share a cause, and one copy of it is enough.
          cause: causes.get(cause) ?? causes.set(cause, cause).get(cause) ?? cause,
        }));
        errors.push(...found.sort((a, b) => leftToRight.indexOf(a.column) - leftToRight.indexOf(b.column)));
        return undefined;
      }
    },
    async auditRefusals(outside, operation) {
      // The operator is refused nothing; an unknown name there is a typing mistake.
      if (refused === 0 || outside.actor.id === null) return;
      await recordRefusal(outside, {
        action: "ACCESS_DENIED",
        scope: { organizationId: outside.actor.organizationId },
        details: { operation, rows: refused, ...(triedUsernames.length > 0 && { usernames: triedUsernames }) },
      });
    },
  };
}

const ROWS_AT_ONCE = 1000;

/** A report as JSON, in pieces. The whole text of a long one would take hundreds of megabytes. */
export function* reportAsJson({ rows, ...others }: Pick<ImportReport<unknown>, "rows" | "errors">): Generator<Buffer> {
  yield Buffer.from('{"rows":[');
  for (let start = 0; start < rows.length; start += ROWS_AT_ONCE)
    yield Buffer.from((start > 0 ? "," : "") + JSON.stringify(rows.slice(start, start + ROWS_AT_ONCE)).slice(1, -1));
  yield Buffer.from(`],${JSON.stringify(others).slice(1)}\n`);
}

export function reportResponse(report: Pick<ImportReport<unknown>, "rows" | "errors">): Response {
  const body = Readable.toWeb(Readable.from(reportAsJson(report), { objectMode: false })) as ReadableStream;
  return new Response(body, {
    status: report.errors.length > 0 ? 422 : 200,
    headers: { "content-type": "application/json" },
  });
}
