import { afterAll, beforeAll, expect, test } from "vitest";
import { edit, fileLetter, gatherParties } from "@/tests/support/parties";
import { startSite } from "@/tests/support/site";

let site, admin, cons, con1, con2, owner;
beforeAll(async () => {
  site = await startSite();
  ({ admin, cons, con1, con2, owner } = await gatherParties(site));
});
afterAll(() => site.stop());

const numbers = async (client, query) => (await client.all("documents.list", query)).map(({ number }) => number);
const file = (client, number, more) =>
  client.mutate("documents.create", { project: "PORT3", contract: "C1", number, title: number, ...more });

test("numbers and titles sort as a reader counts, page by page and after an edit", async () => {
  const sorted = ["RFI-2", "RFI-๓", "RFI-9", "rfi-10", "RFI-011", "RFI-100"];
  const filed = [];
  for (const number of sorted.toReversed()) filed.push(await file(con1, number, { type: "RFI" }));
  for (const sort of ["number", "title"]) {
    expect(await numbers(con1, { type: "RFI", sort, limit: 2 })).toEqual(sorted);
    expect(await numbers(con1, { type: "RFI", sort, order: "desc", limit: 4 })).toEqual(sorted.toReversed());
  }
  await edit(con1, filed[0].id, { number: "RFI-1" });
  expect((await numbers(con1, { type: "RFI", sort: "number" }))[0]).toBe("RFI-1");
});

test("a number, a code or a role's name that looks like one in use is taken, and stored twins still open", async () => {
  await file(con1, "MEMO 04-50");
  for (const twin of ["MEMO  04-50", "MEMO\u00a004-50", "memo 04\u201150", "MEMO 04\u201350"])
    await expect(file(con1, twin)).rejects.toMatchObject({ reason: "ALREADY_EXISTS" });
  await admin.mutate("roles.create", { name: "Site clerk", permissions: ["document.read"] });
  await expect(
    admin.mutate("roles.create", { name: "Site  clerk", permissions: ["document.read"] }),
  ).rejects.toMatchObject({ reason: "ALREADY_EXISTS" });

  const { id } = await file(con1, "MEMO-TWIN");
  await site.arrange("update documents set number = 'MEMO  04-50' where id = ?", [id]);
  await edit(con1, id, { title: "Section <A> and <B>" });
  expect(await con1.query("documents.get", { id })).toMatchObject({
    number: "MEMO  04-50",
    title: "Section <A> and <B>",
  });
});

test("a Buddhist year is read as one, in a date and in a filter", async () => {
  const { id } = await file(con1, "BE-1", { date: "2567-02-29" });
  expect((await con1.query("documents.get", { id })).date).toBe("2024-02-29");
  expect(await numbers(con1, { from: "2567-02-29", to: "2024-02-29" })).toEqual(["BE-1"]);
  await expect(file(con1, "BE-2", { date: "2568-02-29" })).rejects.toMatchObject({ reason: "INVALID_INPUT" });
});

test("a document is unread until it is opened, and again after a change that its reader can see", async () => {
  const { id, number } = await fileLetter(con1, { tags: ["news"], recipients: ["CONS"] });
  const unread = (client) => numbers(client, { tag: "news", unread: true });
  expect([await unread(con1), await unread(cons), await unread(con2)]).toEqual([[], [number], []]);
  const { updatedAt } = await cons.query("documents.get", { id });
  expect((await cons.query("documents.openedLately"))[0].id).toBe(id);

  await con1.upload(id, "Secret", { name: "draft.txt", revision: "B", draft: true });
  expect(await cons.all("documents.list", { tag: "news" })).toMatchObject([{ updatedAt, unread: false }]);
  await con1.mutate("revisions.release", { documentId: id, label: "B" });
  expect([await unread(con1), await unread(cons)]).toEqual([[], [number]]);
  expect((await numbers(cons, { sort: "updated" }))[0]).toBe(number);
  await cons.mutate("documents.markAllRead");
  expect([await unread(cons), await unread(owner)]).toEqual([[], [number]]);

  await edit(con1, id, { internal: true, recipients: [] });
  expect((await cons.query("documents.openedLately")).map((each) => each.id)).not.toContain(id);
});

test("counts, the To filter, suggestions and known numbers tell a rival nothing", async () => {
  const { number } = await fileLetter(con1, { type: "Claim", tags: ["delay"], recipients: ["OWNER"] });
  await fileLetter(con1, { type: "Claim" });
  const told = async (client) => ({
    counts: [
      (await client.query("documents.count", { type: "Claim" })).count,
      (await client.query("documents.count", { type: "Claim", recipient: "OWNER" })).count,
    ],
    suggested: Object.values(await client.query("documents.suggestions"))
      .flat()
      .filter((each) => /Claim|delay/.test(each)),
    known: (await client.query("documents.recognise", { project: "PORT3", numbers: [number.toLowerCase()] })).map(
      ({ refusal }) => refusal,
    ),
  });
  expect(await told(con1)).toEqual({ counts: [2, 1], suggested: ["Claim", "delay"], known: [null] });
  expect((await told(cons)).known).toEqual([expect.stringContaining("CON1")]);
  expect(await told(con2)).toEqual({ counts: [0, 0], suggested: [], known: [] });
});

test("of many rows each is judged alone, and the refused ones come back with their reasons", async () => {
  const own = await fileLetter(con1, { tags: ["old", "kept"] });
  const [theirs, hidden] = [await fileLetter(cons), await fileLetter(con2, { contract: "C2" })];
  const ids = [theirs.id, own.id, hidden.id];
  const outcome = {
    changed: [own.id],
    refused: [
      { id: theirs.id, reason: "NOT_ORIGINATOR" },
      { id: hidden.id, reason: "NOT_FOUND" },
    ],
  };
  expect(
    await con1.mutate("documents.updateMany", {
      ids,
      type: "Letter",
      addTags: ["new"],
      removeTags: ["OLD"],
      addRecipients: ["OWNER"],
    }),
  ).toMatchObject(outcome);
  expect(await con1.query("documents.get", { id: own.id })).toMatchObject({
    type: "Letter",
    tags: ["kept", "new"],
    recipients: ["OWNER"],
  });
  expect(await con1.mutate("documents.trashMany", { ids })).toMatchObject(outcome);
  expect(await cons.query("documents.get", { id: theirs.id })).toMatchObject({ tags: [], trashedAt: null });
});

test("tagging many leaves unread what was never opened", async () => {
  const { id } = await fileLetter(admin, { originator: "CON1" });
  expect((await con1.mutate("documents.updateMany", { ids: [id], addTags: ["later"] })).changed).toEqual([id]);
  expect(await con1.all("documents.list", { tag: "later" })).toMatchObject([{ unread: true }]);
});

test("an export of ticked rows holds those that the caller may read, and no others", async () => {
  const filed = [
    await file(con1, "TICK-1"),
    await file(con1, "TICK-2"),
    await file(con2, "TICK-3", { contract: "C2" }),
  ];
  await file(con1, "TICK-4");
  const response = await con1.fetch(`/api/exports/register?format=csv&documents=${filed.map(({ id }) => id)}`);
  expect([...new Set((await response.text()).match(/\b[A-Z]+-\d+\b/g))].sort()).toEqual(["TICK-1", "TICK-2"]);
});

test("a saved view is its user's alone, and its words are not stored in the clear", async () => {
  await con1.mutate("views.save", { name: "Claims", filters: { query: "first" } });
  await con1.mutate("views.save", { name: "claims", filters: { query: "liquidated", unread: true } });
  const [view, ...more] = await con1.query("views.list");
  expect([view.filters, more]).toMatchObject([{ query: "liquidated", unread: true }, []]);
  expect(JSON.stringify(await site.sql("select * from saved_views"))).not.toContain("liquidated");
  await con2.mutate("views.delete", { id: view.id });
  expect([await con2.query("views.list"), await con1.query("views.list")]).toEqual([[], [view]]);
});
