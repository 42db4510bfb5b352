import { readFileSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { column, HEADER, read, row, workbook, workbookParts, zip } from "@/tests/support/tables";

const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const COMPOUND_FILE = Buffer.from("d0cf11e0a1b11ae1", "hex");

test("rich text, escapes and formula results are read as the cell shows them", async () => {
  const strings =
    '<si><r><t>ฐาน</t></r><r><rPr><b/></rPr><t xml:space="preserve">ราก &amp; </t></r><r><t>A_x000D_\nB</t></r><rPh><t>x</t></rPh></si>';
  const rows =
    row('<c t="str"><f>A1</f><v>A-1</v></c>', '<c t="s"><v>0</v></c>') +
    row("<c><f>1.1*3</f><v>3.3000000000000003</v></c>", '<c t="b"><v>1</v></c>', '<c t="str"><f>""</f><v></v></c>');
  const table = await read(await workbook({ Register: HEADER + rows }, { strings }));
  expect(table.problems).toEqual([]);
  expect(table.rows.map((row) => Object.values(row.cells))).toEqual([
    ["A-1", "ฐานราก & A\nB", ""],
    ["3.3", "TRUE", ""],
  ]);
});

test.each([
  ["both a value and inline text", '<c t="inlineStr"><v>Quay</v><is><t>Quay</t></is></c>', "Quay"],
  ["a number beside inline text", "<c><v>7</v><is><t>7</t></is></c>", "7"],
  ["a nested phonetic guide", '<c t="inlineStr"><is><t>Quay</t><rPh><r><t>kee</t></r></rPh></is></c>', "Quay"],
  ["an escaped return before a line end", "A_x000D_\r\nB_x000D__x000D_\n\nC", "A\nB\n\nC"],
])("a cell with %s has its text once", async (_, cell, title) => {
  expect(column(await read(await workbook({ A: HEADER + row("1", cell) })), "title")).toEqual([title]);
});

test.each(["utf-16le", "utf-16be"])("a workbook whose XML is in %s is read", async (encoding) => {
  const parts = Object.entries(workbookParts({ A: HEADER + row("1", "ฐานราก") }));
  const file = await zip(
    Object.fromEntries(parts.map(([path, xml]) => [path, iconv.encode(`\ufeff${xml}`, encoding)])),
  );
  expect(column(await read(file), "title")).toEqual(["ฐานราก"]);
});

test("a number keeps the zeros and the prefix of its format", async () => {
  const rows = [number(7, 1), number(7, 2), number(1.1, 3), number(12345, 4), number(7)].map((cell) => row(cell, "a"));
  const file = await workbook({ Register: HEADER + rows.join("") }, { formats: ["000", '"DWG-"0000', 2, "#,##0"] });
  expect(column(await read(file), "number")).toEqual(["007", "DWG-0007", "1.10", "12345", "7"]);
});

test.each([
  ["in the year 2567", 243983, 14, ""],
  ["shown in the Buddhist era", 45657.75, "[$-107041E]d mmm yyyy;@", ""],
  ["in a built-in Thai format", 243983, 81, ""],
  ["in the 1904 system", 44195, "d/m/yy", 'date1904="1"'],
])("a date cell %s is converted once", async (_, serial, format, properties) => {
  const file = await workbook(
    { Register: HEADER + row("1", "a", number(serial, 1)) },
    { formats: [format], properties },
  );
  expect(column(await read(file), "date")).toEqual(["2024-12-31"]);
});

test("errors and uncalculated formulas are problems, except in ignored columns", async () => {
  const error = '<c t="e"><v>#REF!</v></c>';
  const table = await read(await workbook({ Register: HEADER + row(error, "<c><f>A1</f><v/></c>", "", error) }));
  expect(table.problems).toEqual([
    { row: 2, column: "Doc No", cause: expect.stringContaining("#REF!") },
    { row: 2, column: "Title", cause: expect.stringContaining("no saved result") },
  ]);
  expect(table.notes).toEqual([expect.stringContaining("D2")]);
});

test("the visible sheet with the table is read, and a note names the others", async () => {
  const old = { rows: HEADER + row("0", "old"), state: "hidden" };
  const table = await read(await workbook({ Cover: row("Title", "Port"), Old: old, Register: HEADER + row("1", "a") }));
  expect(column(table, "number")).toEqual(["1"]);
  expect(table.notes).toEqual(["The sheet “Register” was read. Not read: Cover, Old."]);
});

test("a cell merged over several rows counts for those rows alone", async () => {
  const rows = HEADER + row("A-1", "a") + row("", "b") + row("", "c");
  const file = await workbook({ Register: { rows, after: '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>' } });
  expect(column(await read(file), "number")).toEqual(["A-1", "A-1", ""]);
});

test.each([
  ["no bytes", () => "", "empty"],
  ["an empty sheet", () => workbook({ Sheet1: "" }), "empty"],
  ["prose", () => "Dear Sir,\nplease find the register attached.", "Doc No, Title"],
  ["a PDF", () => readFileSync("tests/fixtures/register/files/letter-0001.pdf"), "not a table"],
  ["an image", () => Buffer.from("89504e470d0a1a0a0000000d494844520000001000000010", "hex"), "not a table"],
  ["a Word file", () => readFileSync("tests/fixtures/register/files/minutes-007.docx"), "not a table"],
  ["the first bytes of an .xls", () => COMPOUND_FILE, "damaged"],
  ["an old Word file", () => readFileSync("tests/fixtures/office/letter.doc"), "not a table"],
  ["an .odt", () => readFileSync("tests/fixtures/office/letter.odt"), "not a table"],
  ["a password", () => Buffer.concat([COMPOUND_FILE, Buffer.from("EncryptedPackage", "utf16le")]), "password"],
  ["half a workbook", async () => (await workbook({ A: HEADER })).subarray(0, 500), "damaged"],
  ["half a sheet", () => zip({ ...workbookParts({ A: "" }), "xl/sheet0.xml": `<worksheet>${HEADER}` }), "damaged"],
  ["the table on two sheets", () => workbook({ C1: HEADER + row("1", "a"), C2: HEADER + row("2", "b") }), "C1, C2"],
  ["a row past Excel's last", () => workbook({ A: `${HEADER}<row r="4000000000"/>` }), "more rows"],
  ["a column past Excel's last", () => workbook({ A: HEADER + row('<c r="ZZZZZZ2"/>') }), "more rows"],
  ["endless nesting", () => workbook({ A: "<a>".repeat(100_000) }), "damaged"],
  ["a sheet that unpacks hugely", () => workbook({ A: HEADER + "<a/>".repeat(2_000_000) }), "MAX_IMPORT_ROWS"],
  [
    "an endless cell",
    () => zip(workbookParts({ A: row("a".repeat(2_000_000)) }), { compress: false }),
    "MAX_IMPORT_ROWS",
  ],
  [
    "one long string in every cell",
    () =>
      workbook(
        { A: HEADER + row('<c t="s"><v>0</v></c>').repeat(900) },
        { strings: `<si><t>${"a".repeat(30_000)}</t></si>` },
      ),
    "MAX_IMPORT_ROWS",
  ],
])("a file with %s gives one problem that says so", async (_, make, cause) => {
  expect(await read(await make())).toMatchObject({ rows: [], problems: [{ cause: expect.stringContaining(cause) }] });
});

test("a changed byte never throws, and never changes a cell unnoticed", async () => {
  const file = await zip(workbookParts({ Register: HEADER + row("007", "Quay", "2024-02-29") }), { compress: false });
  const { rows } = await read(file);
  await fc.assert(
    fc.asyncProperty(fc.nat(file.length - 1), fc.integer({ min: 1, max: 255 }), async (position, bits) => {
      const changed = Buffer.from(file);
      changed[position] ^= bits;
      const table = await read(changed);
      if (table.problems.length === 0) expect(table.rows).toEqual(rows);
    }),
    { seed: 2567, numRuns: 600 },
  );
});
