import { expect, test } from "vitest";
import { createRefusalFolder } from "@/server/guard/refusal-folder";

test("refusals from very many sources are all accounted for, in a count that blames none of them", async () => {
  const written = [];
  const folder = createRefusalFolder(async (row) => written.push(row));
  for (let source = 0; source < 6000; source++) {
    const ipAddress = `10.0.${source >> 8}.${source & 255}`;
    await folder.add({ action: "ACCESS_DENIED", time: new Date(0), ipAddress, details: {} });
  }
  await folder.flush();
  expect(written).toHaveLength(5021);
  expect(written.at(-1).details.count).toBe(980);
  expect(written.at(-1).ipAddress).toBeUndefined();
});
