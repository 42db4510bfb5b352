import { expect, test } from "vitest";
import { openSheets } from "@/server/platform/tables/open-sheets";
import { Report } from "@/server/platform/tables/report";
import { fixture } from "@/tests/support/made-pdfs";
import { ods, packed, thaiBytes, xls } from "@/tests/support/searchable-files";
import { read } from "@/tests/support/tables";

async function sheetsOf(file) {
  const sheets = [];
  for (const sheet of await openSheets(await file, { maxRows: 1000 }, new Report("en"))) {
    const rows = [];
    for await (const row of sheet.rows()) rows.push(row);
    sheets.push({ name: sheet.name, hidden: sheet.hidden, merged: sheet.merged, rows });
  }
  return sheets;
}

const cellsOf = async (file) => (await sheetsOf(file))[0].rows.map((row) => row.cells);
const table = (rows) => `<table:table table:name="A">${rows}</table:table>`;
const odsRow = (cells, more = "") => `<table:table-row ${more}>${cells}</table:table-row>`;
const odsCell = (text, more = "") => `<table:table-cell ${more}><text:p>${text}</text:p></table:table-cell>`;

test.each(["xlsx", "xls", "ods"])("one workbook saved as %s gives the same sheets", async (kind) => {
  const [register, old] = await sheetsOf(fixture(`office/register.${kind}`));
  expect(register).toEqual({
    name: "Register",
    hidden: false,
    merged: [{ column: 1, firstRow: 2, lastRow: 3 }],
    rows: [
      { number: 1, hidden: false, cells: ["Doc No", "Title", "Date"] },
      { number: 2, hidden: false, cells: ["007", "งานฐานราก", { date: "2024-02-29", shown: "29 Feb 2024" }] },
      { number: 3, hidden: false, cells: ["8642000.5"] },
      { number: 6, hidden: true, cells: ["A-1", "Quay  wall"] },
    ],
  });
  expect(old).toMatchObject({ name: "Old", hidden: true });
});

test("a shared string of an xls may go on in the next record, with wider characters", async () => {
  const book = [
    [0xfc, 2, 0, 2, 0, 6, [8], 1, "RFA"],
    [0x3c, [1], Buffer.from("ฐาน", "utf16le"), 0, 0, 4, [0], "Quay"],
  ];
  const sheet = [0, 1].map((index) => [0xfd, 0, index, 0, index, 0]);
  expect(await cellsOf(xls({ book, sheet }))).toEqual([["RFAฐาน", "Quay"]]);
});

test("an Excel 95 workbook is read in its code page", async () => {
  const file = xls({ version: 0x500, book: [[0x42, 874]], sheet: [[0x204, 0, 0, 0, 6, thaiBytes("ฐานราก")]] });
  expect(await cellsOf(file)).toEqual([["ฐานราก"]]);
});

test("an xls gives packed numbers, 1904's dates and errors, in the order of their rows", async () => {
  const whole = (number, flags = 2) => packed(((number << 2) & 0xffff) | flags, number >> 14);
  const book = [
    [0x22, 1],
    [0xe0, 0, 0],
    [0xe0, 0, 14],
  ];
  const sheet = [
    [0x205, 1, 0, 0, [23, 1]],
    [0xbd, 0, 0, 0, whole(1250, 3), 1, whole(44195), 1],
  ];
  expect(await cellsOf(xls({ book, sheet }))).toEqual([
    ["12.5", { date: "2024-12-31", shown: "31/12/2024" }],
    [{ fault: "errorCell", value: "#REF!" }],
  ]);
});

test("an ods repeats cells and rows, and its million empty ones cost nothing", async () => {
  const empty = '<table:table-cell table:number-columns-repeated="16000"/>';
  const rows =
    odsRow(odsCell("a", 'table:number-columns-repeated="2"') + empty, 'table:number-rows-repeated="2"') +
    odsRow(`${odsCell("#REF!", 'calcext:value-type="error"')}<table:table-cell table:formula="of:=1"/>`) +
    odsRow(empty, 'table:number-rows-repeated="1048000"');
  expect(await cellsOf(ods(table(rows)))).toEqual([
    ["a", "a"],
    ["a", "a"],
    [
      { fault: "errorCell", value: "#REF!" },
      { fault: "noFormulaResult", value: "" },
    ],
  ]);
});

function withLoopingDirectory() {
  const file = Buffer.from(fixture("office/register.xls"));
  const directory = file.readUInt32LE(48);
  file.writeUInt32LE(directory, 512 * (file.readUInt32LE(76) + 1) + 4 * directory);
  return file;
}

const repeated = (columns, rows) =>
  ods(
    table(odsRow(odsCell("a", `table:number-columns-repeated="${columns}"`), `table:number-rows-repeated="${rows}"`)),
  );

test.each([
  ["an xls with a password", () => xls({ book: [[0x2f, 0]] }), "password"],
  ["half an xls", () => fixture("office/register.xls").subarray(0, 3000), "damaged"],
  ["an xls whose sectors form a loop", withLoopingDirectory, "damaged"],
  ["an xls with a cell cut short", () => xls({ sheet: [[0x203, 0, 0, 0, 1]] }), "damaged"],
  ["an xls with a column past the last", () => xls({ sheet: [[0x27e, 0, 300, 0, 6, 0]] }), "more rows"],
  ["an ods with a password", () => ods("", { "META-INF/manifest.xml": "<manifest:encryption-data/>" }), "password"],
  ["an ods with a cell in every place", () => repeated(16_000, 1_000_000), "MAX_IMPORT_ROWS"],
  ["an ods with a column past the last", () => repeated(1e9, 1), "more rows"],
])("%s gives one problem that says so", async (_, make, cause) => {
  expect(await read(await make())).toMatchObject({ rows: [], problems: [{ cause: expect.stringContaining(cause) }] });
});
