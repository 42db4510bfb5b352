import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { parseXml } from "@/server/platform/tables/containers/parse-xml";

test("a declared or external entity is never expanded", async () => {
  const entities = `<!ENTITY inner "expanded"><!ENTITY outer SYSTEM "${pathToFileURL("package.json")}">`;
  const xml = Buffer.from(`<!DOCTYPE t [${entities}]><t>&inner;&outer;&amp;</t>`);
  const texts = [];
  await parseXml(Readable.from([xml]), { open() {}, close: (_, text) => texts.push(text) });
  expect(texts).toEqual(["&inner;&outer;&"]);
});
