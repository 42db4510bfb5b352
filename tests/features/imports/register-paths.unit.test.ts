import { expect, test } from "vitest";
import { fileFinder } from "@/server/features/imports/register/find-file";
import { inRevisionOrder } from "@/server/features/imports/register/revision-order";

const FOLDER = [
  "plan.pdf",
  "B/other.pdf",
  "C1/Letter.PDF",
  "C1/x.pdf",
  "C2/x.pdf",
  "a.pdf",
  "A.pdf",
  "cafe\u0301.pdf",
  "น้\u0e4d\u0e32 1.pdf",
];
const find = (written) => fileFinder(FOLDER)(written)?.path;

test.each([
  ["PLAN.PDF", "plan.pdf"],
  [".\\c1\\letter.pdf", "C1/Letter.PDF"],
  ['"D:\\Port\\Register\\C1\\letter.pdf"', "C1/Letter.PDF"],
  ["\\\\server\\C1\\share\\C1\\x.pdf", "C1/x.pdf"],
  ["letter.pdf", "C1/Letter.PDF"],
  ["A.pdf", "A.pdf"],
  ["caf\u00e9.pdf", "cafe\u0301.pdf"],
  [`file:///D:/${encodeURI("น้ำ 1.pdf")}`, "น้\u0e4d\u0e32 1.pdf"],
  ["B/plan.pdf", undefined],
  ["C3/x.pdf", undefined],
  ["/etc/hostname", undefined],
  ["\\", undefined],
])("the path %s is the folder's %s", (written, path) => expect(find(written)).toBe(path));

test.each([
  ["a.PDF", "FILE_AMBIGUOUS"],
  ["x.pdf", "FILE_AMBIGUOUS"],
  ["..\\plan.pdf", "PATH_LEAVES_FOLDER"],
  ["file:///%2e%2e/plan.pdf", "PATH_LEAVES_FOLDER"],
])("the path %s is refused as %s", (written, reason) => expect(() => find(written)).toThrow(reason));

test("two different paths never become one file", () => {
  const finder = fileFinder(["plan.pdf"]);
  expect(finder("D:\\rev-A\\plan.pdf").path).toBe("plan.pdf");
  expect(() => finder("D:\\rev-B\\plan.pdf")).toThrow("FILE_CLAIMED");
});

test.each([
  ["AA Z b A", {}, "A b Z AA"],
  ["10 2 0", {}, "0 2 10"],
  ["P10 P02", {}, "P02 P10"],
  ["ค ก ข", {}, "ก ข ค"],
  ["A B 0 1", {}, "A B 0 1"],
  ["0 B A", { date: ["2024-03-01", "2024-02-01", "2024-01-01"] }, "A B 0"],
  ["A B", { revisionOrder: [2, 1] }, "B A"],
])("revisions listed as %s, with %j, are stored as %s", (labels, { date = [], revisionOrder = [] }, expected) => {
  const listed = labels
    .split(" ")
    .map((revision, index) => ({ revision, date: date[index], revisionOrder: revisionOrder[index] }));
  expect(inRevisionOrder(listed).ordered.map(({ revision }) => revision)).toEqual(expected.split(" "));
});
