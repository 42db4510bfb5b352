import { createHash } from "node:crypto";
import { buffer, text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fromBufferPromise } from "yauzl";
import { isDitto, isNothing } from "@/server/platform/tables/row-shapes";
import { writeTable } from "@/server/platform/tables/write-table";
import { column, read } from "@/tests/support/tables";

const HEADERS = ["Doc No", "Title"];
const write = (format, rows) => buffer(writeTable(format, HEADERS, rows));

async function part(file, path) {
  const zip = await fromBufferPromise(file);
  for await (const entry of zip.eachEntry()) {
    if (entry.fileName === path) return text(await zip.openReadStreamPromise(entry));
  }
}

describe.each(["csv", "xlsx"])("%s", (format) => {
  test("whatever is written reads back the same", async () => {
    const awkward = fc.constantFrom(
      ..."'\"=+-@,;|\t\n 07.&<>_ก้\0\v\x1a\uffff😀",
      "_x0041_",
      "&amp;",
      "]]>",
      '="',
      "1e5",
    );
    const string = fc
      .oneof(fc.string({ unit: awkward, maxLength: 6 }), fc.string({ unit: "grapheme" }))
      .map((value) => value.normalize("NFC").replaceAll("\u00a0", " ").trim())
      // A lone dash or ditto mark is read as people mean it.
      .filter((value) => !isDitto(value) && !isNothing(value));
    const value = fc.oneof(
      string,
      string,
      fc.maxSafeInteger(),
      fc.integer().map((n) => n / 100),
      fc.constant(null),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(value, value), { maxLength: 30, size: "max" }), async (rows) => {
        const table = await read(await write(format, rows));
        expect(table.problems).toEqual([]);
        expect(table.rows.map(({ cells }) => [cells.number, cells.title])).toEqual(
          rows.map((row) => row.map((cell) => String(cell ?? ""))).filter((row) => row.some(Boolean)),
        );
      }),
      { seed: 2567, numRuns: 300 },
    );
  });

  test("a value too long for Excel is cut visibly, between characters", async () => {
    const table = await read(await write(format, [["1", `a${"😀".repeat(20_000)}`]]));
    expect(column(table, "title")).toEqual([`a${"😀".repeat(16_382)}…`]);
  });

  test("the source waits for a slow consumer, and is closed when the consumer stops", async () => {
    let taken = 0;
    let isClosed = false;
    async function* endless() {
      try {
        while (true) yield [++taken, createHash("sha256").update(String(taken)).digest("hex")];
      } finally {
        isClosed = true;
      }
    }
    for await (const _ of writeTable(format, HEADERS, endless())) {
      if (taken === 0) continue;
      await setTimeout(500);
      break;
    }
    expect(taken).toBeLessThan(10_000);
    expect(isClosed).toBe(true);
  });

  test("a failing source fails the export", async () => {
    async function* failing() {
      yield ["1", "a"];
      throw new Error("connection lost");
    }
    await expect(write(format, failing())).rejects.toThrow("connection lost");
  });

  test("other work gets its turns while 200,000 rows are read", async () => {
    const file = await write(
      format,
      Array.from({ length: 200_000 }, (_, n) => [`A-${n}`, `ฐานราก ${n}`]),
    );
    let turns = 0;
    const otherWork = setInterval(() => turns++, 1);
    const table = await read(file, { maxRows: 200_000 });
    clearInterval(otherWork);
    expect(table.rows.at(-1)).toMatchObject({ row: 200_001, cells: { number: "A-199999" } });
    expect(turns).toBeGreaterThan(1);
  });
});

test("a CSV marks as text whatever a spreadsheet would run or rewrite", async () => {
  const values = [
    "=1+1",
    "-งานเสา",
    " @SUM(A1)",
    "a;=1",
    "007",
    "1-2",
    "MAR-01",
    "1234567890123456",
    "12",
    "2024-02-29",
    -5,
  ];
  const file = await write(
    "csv",
    values.map((value) => [value]),
  );
  expect(file.toString()).toBe(
    `\ufeffDoc No,Title\n'=1+1\n'-งานเสา\n' @SUM(A1)\n"a;=1"\n'007\n'1-2\n'MAR-01\n'1234567890123456\n12\n2024-02-29\n-5\n`.replaceAll(
      "\n",
      "\r\n",
    ),
  );
});

test("a cell that begins like a formula gets an apostrophe, in a CSV and in an xlsx", async () => {
  const values = ["=a", "+a", "-a", "@a", "\ta", "\0a", '=a,"b"'];
  const rows = values.map((value) => [value]);
  const lines = (await write("csv", rows)).toString().split("\r\n").slice(1, -1);
  expect(lines).toEqual(["'=a", "'+a", "'-a", "'@a", `"'\ta"`, "'\0a", `"'=a,""b"""`]);
  const file = await write("xlsx", rows);
  const styles = (await part(file, "xl/styles.xml")).split("<cellXfs")[1].match(/<xf [^>]*>/g);
  const cells = [...(await part(file, "xl/worksheets/sheet1.xml")).matchAll(/<c r="A\d+" s="(\d)"/g)].slice(1);
  expect(cells.map(([, style]) => styles[style].includes('quotePrefix="1"'))).toEqual(values.map(() => true));
});

test("an xlsx stores strings as text, and escapes what XML forbids", async () => {
  const xml = await part(await write("xlsx", [["=1+1", "007", "a\0\uffff<", 7]]), "xl/worksheets/sheet1.xml");
  const stored = [...xml.matchAll(/t="inlineStr"><is><t[^>]*>([^<]*)/g)].map((match) => match[1]);
  expect(stored).toEqual([...HEADERS, "=1+1", "007", "a_x0000__xFFFF_&lt;"]);
  expect(xml).toContain('<c r="D2"><v>7</v></c>');
});

test("rows past Excel's last continue on another sheet, under the header", async () => {
  function* rows() {
    for (let n = 1; n < 1_048_575; n++) yield [];
    yield* [["last"], ["overflow"]];
  }
  const file = await write("xlsx", rows());
  expect(await part(file, "xl/workbook.xml")).toContain('name="Sheet2"');
  expect(await part(file, "xl/worksheets/sheet2.xml")).toMatch(/"A1".*Doc No.*<row r="2"><c r="A2"[^/]*overflow/);
});
