import { expect, test } from "vitest";
import { checkLayers } from "@/scripts/checks/layers.js";

test("imports that point down pass, and so do a page's types from the server", () => {
  expect(
    checkLayers({
      "server/features/documents/a.ts": 'import { b } from "@/server/guard/b";\nimport { c } from "./files/c";',
      "components/a.tsx": 'import type { B } from "@/server/entry/b";',
      "domain/a.ts": 'import { z } from "zod";',
    }),
  ).toEqual([]);
});

test.each([
  ["server/guard/a.ts", 'import { b } from "@/server/features/auth/b";', "lies above server/guard"],
  ["server/guard/a.ts", 'import type {\n  B,\n} from "../entry/b";', "lies above server/guard"],
  ["db/a.ts", 'export * from "@/server/guard/b";', "lies above db"],
  ["db/a.ts", 'import "@/server/platform/../guard/b";', "lies above db"],
  ["server/entry/a.ts", 'const b = () => import("@/app/api/health/route");', "lies above server/entry"],
  ["server/features/auth/a.ts", 'import { b } from "../users/b";', "lies above server/features/auth"],
  ["components/a.tsx", 'import { type B, c } from "@/server/platform/b";', "only types"],
  ["domain/a.ts", 'import { readFile } from "node:fs";', "no package but zod"],
  ["server/features/new/a.ts", "", "is in no layer"],
])("in %s, %j is refused", (path, text, fault) => {
  expect(checkLayers({ [path]: text })).toEqual([expect.stringContaining(fault)]);
});

test("folders of one layer may not lead back to each other, even by way of a third", () => {
  const sources = {
    "server/platform/a/one.ts": 'import { two } from "../b/two";',
    "server/platform/b/three.ts": 'import { four } from "../c/deep/four";',
  };
  expect(checkLayers(sources)).toEqual([]);
  expect(checkLayers({ ...sources, "server/platform/c/five.ts": 'import { six } from "../a/six";' })).toHaveLength(3);
});
