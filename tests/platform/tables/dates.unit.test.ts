import { expect, test } from "vitest";
import { column, read } from "@/tests/support/tables";

function readDates(dates, { title = "Quay", ...options } = {}) {
  return read(`Doc No,Title,Date\n${dates.map((date) => `1,${title},"${date}"`).join("\n")}`, options);
}

test.each([
  "29/02/2567",
  "29 ก.พ. 2567",
  "๒๙/๐๒/๒๕๖๗",
  "29ก.พ.67",
  "29 ก. พ. พ.ศ. 2567",
  "วันพฤหัสบดีที่ 29 กุมภาพันธ์ พ.ศ. 2567 เวลา 09.30 น.",
  "29 กุมภาพันธ์ ค.ศ. 2024",
  "2567-02-29",
  "2024-02-29",
  "2024/2/29",
  "20240229",
  "2024-02-29T23:30:00.000+07:00",
  "29.02.2024 00:00",
  "2/29/2024 1:05 PM",
  "29-Feb-24",
  "Thursday, February 29th, 2024",
  "45351",
])("%s is 2024-02-29", async (written) => {
  const table = await readDates([written]);
  expect(table.problems).toEqual([]);
  expect(column(table, "date")).toEqual(["2024-02-29"]);
});

test("a date cell of a Buddhist year that lost its format is still that date", async () => {
  expect(column(await readDates(["243983"]), "date")).toEqual(["2024-12-31"]);
});

test("every month is known by its long and short names in both languages", async () => {
  const days = Array.from({ length: 12 }, (_, month) => new Date(Date.UTC(2024, month, 5)));
  for (const locale of ["th-TH", "en-GB", "en-US"]) {
    for (const dateStyle of ["full", "long", "medium"]) {
      const table = await readDates(days.map((day) => day.toLocaleDateString(locale, { dateStyle, timeZone: "UTC" })));
      expect(column(table, "date")).toEqual(days.map((day) => day.toISOString().slice(0, 10)));
    }
  }
});

test.each([
  "29/02/2568",
  "31/04/2024",
  "13/13/2024",
  "0/1/2024",
  "1/1/3110",
  "1/1/202",
  "2567",
  "240229",
  "Feb 2024",
  "soon",
])("%s is a problem that quotes it", async (written) => {
  const table = await readDates([written]);
  expect(table.problems).toEqual([{ row: 2, column: "Date", cause: expect.stringContaining(written) }]);
  expect(column(table, "date")).toEqual([""]);
});

test.each([
  ["a later row", ["4/3/2024", "25/3/2024"], {}, "2024-03-04", "row 3"],
  ["a later row, even in a Thai file", ["4/3/2024", "3/25/2024"], { title: "ฐานราก" }, "2024-04-03", "month first"],
  ["Thai text", ["4/3/2024"], { title: "ฐานราก" }, "2024-03-04", "Thai"],
  ["a Buddhist year", ["4/3/2567"], {}, "2024-03-04", "Thai"],
])("the order of day and month is settled by %s, with a note", async (_, dates, options, first, note) => {
  const table = await readDates(dates, options);
  expect(column(table, "date")[0]).toBe(first);
  expect(table.notes).toContainEqual(expect.stringContaining(note));
});

test.each([
  ["nothing settles it", ["4/3/2024", "5/5/2024"], {}],
  ["rows contradict each other", ["4/3/2024", "25/3/2024", "3/25/2024"], { title: "ฐานราก" }],
])("a date that reads both ways asks for the option when %s", async (_, dates, options) => {
  const { problems } = await readDates(dates, options);
  expect(problems).toEqual([{ row: 2, column: "Date", cause: expect.stringContaining("--date-order") }]);
});

test("the chosen order wins, and a row against it is a problem", async () => {
  const table = await readDates(["4/3/2024", "25/3/2024", "2024-03-04"], { title: "ฐานราก", dateOrder: "month-first" });
  expect(column(table, "date")).toEqual(["2024-04-03", "", "2024-03-04"]);
  expect(table.problems.map((problem) => problem.row)).toEqual([3]);
});

test("a two-digit year is Buddhist only in a Thai file", async () => {
  const dates = ["25/3/67", "25/3/24", "25/3/98"];
  expect(column(await readDates(dates, { title: "ฐานราก" }), "date")).toEqual([
    "2024-03-25",
    "2024-03-25",
    "1998-03-25",
  ]);
  expect((await readDates(dates)).problems).toMatchObject([{ row: 2, cause: expect.stringContaining("four digits") }]);
});
