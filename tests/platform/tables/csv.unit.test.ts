import { readFileSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { column, read } from "@/tests/support/tables";

const TEXT = 'Doc No,Title\n007,"ฐานราก, อาคาร"\nA-2,Quay\n';
const CELLS = [
  { number: "007", title: "ฐานราก, อาคาร", date: "" },
  { number: "A-2", title: "Quay", date: "" },
];
const problem = (row, column, cause) => ({ row, column, cause: expect.stringContaining(cause) });

test.each(["register.csv", "register-thai-windows-874.csv", "register-mixed-dates.xlsx"])(
  "the sample %s gives the same numbers, titles and dates as the others",
  async (name) => {
    const table = await read(readFileSync(`tests/fixtures/register/${name}`));
    expect(table.problems).toEqual([]);
    expect(table.rows.map((row) => Object.values(row.cells))).toEqual([
      ["คคง.-สคฉ.3-0001-2567", "ขออนุมัติแบบก่อสร้างฐานรากอาคาร", "2024-02-29"],
      ["PORT3-C2-RFA-STR-0001", "Fender system, berth F1", "2024-03-04"],
      ["PORT3-C2-RFA-STR-0001", "Fender system, berth F1", "2024-03-25"],
      ["007", "รายงานการประชุมประจำสัปดาห์", "2024-04-01"],
      ["PORT3-C1-DWG-0100", 'Quay wall plan, slope < 2% & "as built"', "2024-12-31"],
    ]);
  },
);

test.each([
  ["a byte-order mark", `\ufeff${TEXT}`],
  ["two byte-order marks", `\ufeff\ufeff${TEXT}`],
  ...["utf-16le", "utf-16be", "utf-32le"].map((form) => [form, iconv.encode(TEXT, form, { addBOM: true })]),
  ...["utf-16le", "utf-16be"].map((form) => [`unmarked ${form}`, iconv.encode(TEXT, form)]),
  ["Windows-874", iconv.encode(TEXT, "windows-874")],
  ["semicolons", "Doc No;Title\n007;ฐานราก, อาคาร\nA-2;Quay"],
  ["tabs", "Doc No\tDate\tTitle\n007\t\tฐานราก, อาคาร\nA-2\t\tQuay"],
  ["a sep= line", "sep=:\r\nDoc No:Title\n007:ฐานราก, อาคาร\nA-2:Quay"],
  ["mixed line ends and a DOS end mark", 'Doc No,Title\r007,"ฐานราก, อาคาร"\r\nA-2,Quay\n\x1a'],
  ["spaces around quotes", 'Doc No , Title\n "007" , "ฐานราก, อาคาร" \nA-2\u00a0,\u200bQuay'],
  ["empty rows and columns", ',,\n,Doc No,,Title,,\n\n,007,,"ฐานราก, อาคาร",,\n,,,\n,A-2,,Quay,,,,'],
  ["decorated headers", TEXT.replace("Doc No,Title", "DOC_NO. *,  title:")],
  ["headers in two languages", TEXT.replace("Doc No,Title", "Doc No (เอกสารเลขที่),เรื่อง / Title")],
  ["a title that is also a header", `Title\n${TEXT}`],
  ["a repeated header", TEXT.replace("A-2", "Doc No,Title\nA-2")],
  ["a code fence", `\`\`\`csv\n${TEXT}\`\`\`\n`],
  ["a no-break space in a value", TEXT.replace(", อาคาร", ",\u00a0อาคาร")],
  ["a NUL in an ignored column", TEXT.replace("Title", "Title,Remark").replace("Quay", "Quay,a\0b")],
  ["zeros kept by a formula", TEXT.replace("007", '="007"')],
])("a file with %s gives the same cells", async (_, file) => {
  const table = await read(file);
  expect(table.problems).toEqual([]);
  expect(table.rows.map((row) => row.cells)).toEqual(CELLS);
});

test("rows are numbered as the spreadsheet shows them, and headers spelled as in the file", async () => {
  const table = await read('sep=,\nRegister\n\nDOC_NO,เรื่อง,Remark\n1,"two\r\nlines",\n\n2,Cafe\u0301,\n,,3');
  expect(table.rows.map((row) => row.row)).toEqual([4, 6]);
  expect(column(table, "title")).toEqual(["two\nlines", "Café"]);
  expect(table.headers).toEqual({ number: "DOC_NO", title: "เรื่อง" });
  expect(table.notes).toEqual(["row 3", "row 7", "Remark"].map((part) => expect.stringContaining(part)));
});

test.each([
  ["windows-1252", "Façade – Müller’s €5"],
  ["windows-1252", "Pile Ø600"],
  ["windows-1252", "Größe 45°"],
  ["windows-874", "ฐานราก – A"],
  ["windows-874", "งานRev"],
  ["windows-874", "ก.พ."],
])("%s is recognised from %s, and a note says so", async (page, title) => {
  const table = await read(iconv.encode(`Doc No,Title\n1,${title}`, page));
  expect(column(table, "title")).toEqual([title]);
  expect(table.notes).toEqual([expect.stringContaining(page)]);
});

test("a code page that cannot be told asks for the encoding option, which settles it", async () => {
  const file = iconv.encode("Doc No,Title\n1,Annex ก", "windows-874");
  expect((await read(file)).problems).toEqual([problem(null, null, "--encoding")]);
  expect(column(await read(file, { encoding: "windows-874" }), "title")).toEqual(["Annex ก"]);
  expect(column(await read(file, { encoding: "windows-1252" }), "title")).toEqual(["Annex ¡"]);
});

test("Thai that happens to be valid UTF-8 asks for the encoding option too", async () => {
  const file = iconv.encode("Doc No,Title\n1,แบบRev", "windows-874");
  expect((await read(file)).problems).toEqual([problem(null, null, "“Ẻ” in UTF-8 and “แบบ” in Thai")]);
  expect(column(await read(file, { encoding: "windows-874" }), "title")).toEqual(["แบบRev"]);
  expect(column(await read(file, { encoding: "utf-8" }), "title")).toEqual(["ẺRev"]);
});

test.each(["Café", "มา", "45°", "Việt", "中文", "a – b"])(
  "%s in unmarked UTF-8 is read without a question",
  async (title) => {
    expect(column(await read(`Doc No,Title\n1,${title}`), "title")).toEqual([title]);
  },
);

test.each([
  ["letters that were saved as question marks", "Doc No,Title\n1,??????", "Row 2 has “??????”"],
  ["a header without rows", "Doc No,Title\n", "no row"],
])("a note tells of %s", async (_, file, note) => {
  expect((await read(file)).notes).toEqual([expect.stringContaining(note)]);
});

test("UTF-8 with a line in another encoding is refused at that line", async () => {
  const file = Buffer.concat([Buffer.from(TEXT), iconv.encode("3,ฐานรากอาคารท่าเรือ", "windows-874")]);
  expect((await read(file)).problems).toEqual([problem(null, null, "Line 4 is not valid utf-8")]);
});

test("a doubled and a missing column are both reported, in the caller's language", async () => {
  expect((await read("Title,Date,เรื่อง\na,,b")).problems).toEqual([
    problem(1, null, "“Doc No” is missing"),
    problem(1, "เรื่อง", "Columns A and C"),
  ]);
  expect((await read("Title\na", { locale: "th" })).problems).toEqual([problem(1, null, "ไม่มีคอลัมน์ “Doc No”")]);
});

test("every bad row is reported, in order, and the good ones are still read", async () => {
  const table = await read("Doc No,Title,Date\n1,a,soon\n2,b,c,2024-01-01\n3,d,\n4,e,f,g");
  expect(table.problems).toEqual([
    problem(2, "Date", "soon"),
    problem(3, null, "4 cells"),
    problem(5, null, "4 cells"),
  ]);
  expect(column(table, "number")).toEqual(["1", "3"]);
});

test("quotes within a value stay as typed", async () => {
  const table = await read('Doc No,Title\n1,6" pipe\n2,"As built" plan\n3,"""a"",\nb"');
  expect(column(table, "title")).toEqual(['6" pipe', '"As built" plan', '"a",\nb']);
});

test.each([
  ["the end of the file", 'Doc No,Title\n1,a\n2,"b\n3,c\n'],
  ["a later quoted value", 'Doc No,Title\n1,a\n2,"b\n3,"c"\n'],
  ["megabytes of rows", `Doc No,Title\n1,a\n2,"b\n${"3,c\n".repeat(1_200_000)}`],
])("a quote left open until %s is reported at its own row", async (_, file) => {
  expect((await read(file)).problems).toEqual([problem(3, null, "double quote")]);
});

test("one row past the limit is refused with the setting's name", async () => {
  expect((await read(TEXT, { maxRows: 2 })).rows).toHaveLength(2);
  expect(await read(TEXT, { maxRows: 1 })).toMatchObject({
    rows: [],
    problems: [problem(null, null, "MAX_IMPORT_ROWS")],
  });
});
