import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { breakingChanges } from "@/scripts/api/breaking-changes";
import { generatedFiles, savedContract } from "@/scripts/api/generated-files";
import { currentContract } from "@/server/entry/contract";

const contract = currentContract();

test("no procedure has changed in a way that breaks a program", () => {
  expect(breakingChanges(savedContract(), contract)).toEqual([]);
});

test("the snapshot, the client's types and the reference are those of the router: run `npm run api`", () => {
  for (const [path, text] of Object.entries(generatedFiles(contract)))
    expect(readFileSync(path, "utf8"), path).toBe(text);
});

function after(change) {
  const changed = structuredClone(contract);
  const { procedures } = changed;
  change({ ...changed, input: procedures["documents.create"].input, output: procedures["documents.get"].output });
  return breakingChanges(contract, changed);
}

test.each([
  ["a procedure is removed", ({ procedures }) => delete procedures["auth.me"]],
  [
    "a permission changes",
    ({ procedures }) =>
      Object.assign(procedures["documents.get"], { guard: { kind: "permitted", permission: "audit.read" } }),
  ],
  ["an input field is removed", ({ input }) => delete input.properties.tags],
  ["an input field becomes required", ({ input }) => input.required.push("date")],
  ["an input gets shorter", ({ input }) => Object.assign(input.properties.number, { maxLength: 10 })],
  ["an input loses a choice", ({ procedures }) => procedures["documents.list"].input.properties.sort.enum.pop()],
  ["an input no longer takes null", ({ input }) => Object.assign(input.properties, { contract: { type: "string" } })],
  [
    "a nested output field is removed",
    ({ output }) => delete output.properties.revisions.items.properties.files.items.properties.sha256,
  ],
  [
    "an output may now be null",
    ({ output }) => Object.assign(output.properties, { title: { anyOf: [{ type: "string" }, { type: "null" }] } }),
  ],
  ["an output changes its type", ({ output }) => Object.assign(output.properties, { version: { type: "string" } })],
  ["a reason changes its status", ({ reasons }) => Object.assign(reasons, { NOT_FOUND: 400 })],
])("it is a break when %s", (_, change) => {
  expect(after(change)).not.toEqual([]);
});

test("additions are no break", () => {
  const breaks = after(({ procedures, input, output }) => {
    procedures["documents.new"] = procedures["documents.get"];
    input.properties.colour = { type: "string" };
    input.properties.number.maxLength = 999;
    output.properties.colour = { type: "string" };
    output.required.push("colour");
  });
  expect(breaks).toEqual([]);
});
