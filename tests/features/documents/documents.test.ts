import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addDocument } from "@/tests/support/files";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
let admin;
beforeAll(async () => {
  site = await startSite();
  admin = await site.signInAsAdmin();
  await layOutProject(admin);
  await admin.mutate("projects.create", { code: "DOCK", name: "Dry dock", owner: "OWNER" });
});
afterAll(() => site.stop());

const created = async (input) => admin.query("documents.get", { id: await addDocument(admin, input) });
const numbers = async (filter) => (await admin.all("documents.list", filter)).map(({ number }) => number);

test("a document comes back with every field it was given", async () => {
  const input = {
    project: "PORT3",
    contract: "C1",
    number: "007",
    title: "แบบก่อสร้างฐานรากอาคาร",
    type: "RFA",
    date: "2024-02-29",
    originator: "CON1",
    recipients: ["CONS", "OWNER"],
    internal: true,
  };
  expect(await created(input)).toMatchObject({ ...input, revisions: [] });
  const defaults = { contract: null, type: null, date: null, originator: "OWNER", recipients: [], internal: false };
  expect(await created({})).toMatchObject(defaults);
});

test("a recipient who is named twice is listed once", async () => {
  expect((await created({ recipients: ["CONS", "cons"] })).recipients).toEqual(["CONS"]);
});

test.each(['slope < 2% & "as built"', "<Draft> piles", "a &amp; b", "'; drop table documents; --", "ข้าว 🏗 \\n"])(
  "the title %s is stored as typed",
  async (title) => expect((await created({ title })).title).toBe(title),
);

test.each([
  ["<b>Quay</b> wall<script>alert(1)</script>", "Quay wall"],
  ["Piles<img src=x onerror=alert(1)>", "Piles"],
  ["Cafe\u0301", "Caf\u00e9"],
  [" two\r\nlines\0 ", "two lines"],
])("the title %j is stored as %j", async (typed, stored) =>
  expect((await created({ title: typed })).title).toBe(stored),
);

test("a number is taken within its project whatever its case, and is free in another", async () => {
  await addDocument(admin, { number: "LET-1" });
  expect(await refusal(addDocument(admin, { number: " let-1 " }))).toMatchObject({ status: 409 });
  expect(await created({ project: "DOCK", number: "LET-1" })).toMatchObject({ project: "DOCK" });
});

test.each([
  [{ title: "<b></b>" }, 400],
  [{ title: "ก".repeat(501) }, 400],
  [{ number: 7 }, 400],
  [{ number: "a\nb" }, 400],
  [{ date: "2023-02-29" }, 400],
  [{ project: "NOWHERE" }, 404],
  [{ contract: "C9" }, 404],
  [{ originator: "NOBODY" }, 404],
  [{ recipients: ["CONS", "NOBODY"] }, 404],
])("bad input %# is refused by field and creates nothing", async (input, expected) => {
  const before = await numbers();
  const { status, fields } = await refusal(addDocument(admin, input));
  expect([status, Object.keys(fields)]).toEqual([expected, Object.keys(input)]);
  expect(await numbers()).toEqual(before);
});

test("an unknown id is not found, and a malformed one is invalid", async () => {
  expect(await refusal(admin.query("documents.get", { id: randomUUID() }))).toMatchObject({ status: 404 });
  expect(await refusal(admin.query("documents.get", { id: "7" }))).toMatchObject({ status: 400 });
});

test("the list runs newest first across pages, and narrows by project, contract and text", async () => {
  await addDocument(admin, { contract: "C2", number: "PORT3-C2-RFA-STR-0001", title: "ข่าวฐานรากเสา" });
  await addDocument(admin, { contract: "C2", number: "C2-2", title: "100% done" });
  await addDocument(admin, { contract: "C2", number: "C2-3", title: "1000 piles" });
  expect(await numbers({ project: "PORT3", contract: "C2", limit: 2 })).toEqual([
    "C2-3",
    "C2-2",
    "PORT3-C2-RFA-STR-0001",
  ]);
  expect(await numbers({ project: "DOCK", contract: "C2" })).toEqual([]);
  const found = (query) => numbers({ contract: "C2", query });
  for (const query of ["rfa-str-0001", "0001", "ฐานราก", "ข่าว"])
    expect(await found(query)).toEqual(["PORT3-C2-RFA-STR-0001"]);
  expect(await found("ข้าว")).toEqual([]);
  expect(await found("100%")).toEqual(["C2-2"]);
});
