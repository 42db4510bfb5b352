import { expect, test } from "vitest";
import { planRows } from "@/components/documents/upload/plan-filing";

const plan = (names, stored = []) =>
  planRows(
    names.map((name) => ({ key: name, file: { name, size: 10, lastModified: Date.UTC(2026, 2, 1) } })),
    {},
    stored,
    "Photos",
  ).map(({ number, revision, uploads }) => [number, revision, uploads.length]);
const holding = (number, name, size) => ({
  asked: number,
  id: number,
  revisions: [{ label: "0", files: [{ name, size }] }],
});

test("names that only begin alike are different documents, and their next revisions are recognised", () => {
  expect(plan(["C1 DWG ST 0201 RevA.pdf", "C1 DWG ST 0201 RevA.dwg", "C1 DWG ST 0202 RevA.pdf"])).toEqual([
    ["C1 DWG ST 0201", "A", 2],
    ["C1 DWG ST 0202", "A", 1],
  ]);
  expect(plan(["L2 Floor plan RevB.pdf"], [holding("L2 Floor plan", "old.pdf", 1)])).toEqual([
    ["L2 Floor plan", "B", 1],
  ]);
  expect(plan(["GA-100 Quay.pdf", "GA-100.dwg"])).toEqual([["GA-100", "0", 2]]);
});

test("a lot that is dropped again goes on in its revision, and a changed file opens the next", () => {
  expect(plan(["GA-100.pdf", "GA-100.dxf"], [holding("GA-100", "GA-100.pdf", 10)])).toEqual([["GA-100", "0", 2]]);
  expect(plan(["GA-100.pdf"], [holding("GA-100", "GA-100.pdf", 9)])).toEqual([["GA-100", "1", 1]]);
});

test("another camera's pictures do not supersede those of the same name", () => {
  expect(plan(["IMG_0001.jpg", "IMG_0002.jpg"], [holding("IMG_0001", "IMG_0001.jpg", 9)])).toEqual([
    ["IMG_0001 2026-03-01", "0", 2],
  ]);
});
