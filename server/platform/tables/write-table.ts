import { writeCsv } from "./csv/write-csv";
import { pacer } from "./pace";
import type { ExportRows } from "./table";
import { writeXlsx } from "./xlsx/write-xlsx";

export type TableFormat = "csv" | "xlsx";

export const tableContentType: Record<TableFormat, string> = {
  csv: "text/csv; charset=utf-8",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
};

/** Takes rows only as fast as its bytes are taken, and closes `rows` when the consumer stops. */
export async function* writeTable(
  format: TableFormat,
  headers: readonly string[],
  rows: ExportRows,
): AsyncIterable<Uint8Array> {
  const pace = pacer();
  for await (const chunk of format === "csv" ? writeCsv(headers, rows) : writeXlsx(headers, rows)) {
    yield chunk;
    await pace();
  }
}
