import { expect, test } from "vitest";
import { nextLabel } from "@/domain/labels";

test.each([
  ["A", "B"],
  ["0", "1"],
  ["P09", "P10"],
  ["Rev a", "Rev b"],
  ["ก", "ข"],
  ["Z", ""],
  ["IFC", ""],
  ["?", ""],
])("after %s comes %j", (label, next) => {
  expect(nextLabel(label)).toBe(next);
});
