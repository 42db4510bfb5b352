import { CsvError, parse } from "csv-parse";
import { MIB } from "../limits";
import { pacer, pieces } from "../pace";
import { Unreadable } from "../report";

const MAX_RECORD_BYTES = 4 * MIB;

export interface CsvRecord {
  number: number;
  fields: string[];
  /** As it stands in the file. */
  raw: string;
}

/** Every record up to a broken one. A stream's own iterator would drop those it had buffered. */
export async function* records(text: Buffer, delimiter: string): AsyncGenerator<CsvRecord> {
  const parsed: CsvRecord[] = [];
  let count = 0;
  const parser = parse({
    delimiter,
    record_delimiter: ["\r\r\n", "\r\n", "\n", "\r"],
    ltrim: true,
    raw: true,
    relax_column_count: true,
    // Excel takes the quote in `6" pipe` as text too.
    relax_quotes: true,
    on_record: (found: unknown) => {
      const { record, raw } = found as { record: string[]; raw: string };
      parsed.push({ number: ++count, fields: record, raw });
      return null;
    },
  });
  // The callbacks below receive the same error.
  parser.on("error", () => {});

  const pace = pacer();
  let unfinishedBytes = 0;
  // Small pieces, because the parser is slow on each line whose length differs from the first one's.
  for (const piece of [...pieces(text, 2048), undefined]) {
    const error = await new Promise((done) => (piece ? parser.write(piece, done) : parser.end(done)));
    unfinishedBytes = parsed.length > 0 ? 0 : unfinishedBytes + (piece?.length ?? 0);
    yield* parsed.splice(0);
    if (error instanceof CsvError) throw new Unreadable("strayQuote", {}, count + 1);
    if (error) throw error;
    if (unfinishedBytes > MAX_RECORD_BYTES) throw new Unreadable("endlessRow", {}, count + 1);
    await pace();
  }
}
