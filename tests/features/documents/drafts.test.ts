import { PassThrough } from "node:stream";
import { FormData } from "undici";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { fileLetter, gatherParties, recordsAbout, untilIndexed } from "@/tests/support/parties";
import { startSite } from "@/tests/support/site";

let site, cons, consViewer, consAdmin, con1, con1Admin, owner;
beforeAll(async () => {
  site = await startSite();
  ({ cons, consViewer, consAdmin, con1, con1Admin, owner } = await gatherParties(site));
});
afterAll(() => site.stop());

const get = (client, id) => client.query("documents.get", { id });
const statesOf = async (client, id) =>
  (await get(client, id)).revisions.map(
    (revision) =>
      `${revision.label} ${["withdrawn", "draft", "superseded"].find((state) => revision[state]) ?? "current"}`,
  );
const finds = async (client, query) => (await client.all("documents.list", { query })).map(({ id }) => id);
const bytesOf = async (client, path) => Buffer.from(await (await client.fetch(path)).arrayBuffer());

/** All that a reader can be told of a document, as one text. */
async function everythingAbout(client, { id, number }) {
  const answers = [
    await get(client, id),
    await client.query("documents.fileStates", { id }),
    await client.all("documents.history", { id }),
    await client.all("documents.list", { query: number }),
    await client.all("audit.list", { documentId: id }).catch(() => []),
  ];
  const exported = await bytesOf(client, `/api/exports/register?format=csv&query=${number}`);
  return `${JSON.stringify(answers)}${exported}${await bytesOf(client, `/api/exports/files?documents=${id}&revisions=all`)}`;
}

test("a draft does not exist for other parties until it is released, and then it is current", async () => {
  const letter = await fileLetter(cons, { recipients: ["CON1"] }, { A: "quarry" });
  const { id } = letter;
  const draft = await cons.upload(id, "liquidated", { name: "unfinished.txt", revision: "DRAFT9", draft: true });
  await consViewer.download(draft.id);
  await untilIndexed(site);
  const traces = new RegExp(`DRAFT9|unfinished|liquidated|${draft.id}|${draft.sha256}`);

  for (const rival of [con1, con1Admin, owner]) {
    expect(await everythingAbout(rival, letter)).not.toMatch(traces);
    expect((await refusal(rival.download(draft.id))).status).toBe(404);
    expect((await rival.fetch(`/api/files/${draft.id}/preview`)).status).toBe(404);
    expect((await refusal(rival.mutate("files.withdraw", { id: draft.id, reason: "No" }))).status).toBe(404);
    expect([await finds(rival, "liquidated"), await finds(rival, "quarry")]).toEqual([[], [id]]);
  }
  expect(await everythingAbout(owner, letter)).not.toMatch(traces);
  expect(await statesOf(consViewer, id)).toEqual(["A current", "DRAFT9 draft"]);
  expect((await get(cons, id)).revision).toBe("A");
  expect(await finds(consViewer, "liquidated quarry")).toEqual([id]);
  expect(JSON.stringify(await recordsAbout(consAdmin, id))).toMatch(traces);

  await cons.upload(id, "meanwhile", { revision: "B" });
  await cons.mutate("revisions.release", { documentId: id, label: "draft9" });
  expect(await statesOf(con1, id)).toEqual(["A superseded", "B superseded", "DRAFT9 current"]);
  expect(String(await con1.download(draft.id))).toBe("liquidated");
  expect(await finds(con1, "liquidated")).toEqual([id]);
});

test("a file that was withdrawn from a draft stays unknown when the rest is released", async () => {
  const letter = await fileLetter(cons, {}, {});
  const { id } = letter;
  const wrong = await cons.upload(id, "salaries", { name: "payroll.txt", draft: true });
  await cons.upload(id, "plan", { name: "plan.txt" });
  expect(await statesOf(con1, id)).toEqual([]);
  await cons.mutate("files.withdraw", { id: wrong.id, reason: "That was the payroll" });
  await cons.mutate("revisions.release", { documentId: id, label: "0" });
  await untilIndexed(site);
  const told = await everythingAbout(owner, letter);
  expect(told).toContain("plan.txt");
  expect(told).not.toMatch(new RegExp(`payroll|salaries|${wrong.sha256}`));
  expect(await finds(owner, "salaries")).toEqual([]);
});

test("a file meant as a draft never lands in a released revision", async () => {
  const { id } = await fileLetter(cons);
  for (const query of [{ revision: "A" }, {}])
    expect((await refusal(cons.upload(id, "secret", { ...query, draft: true }))).reason).toBe("ALREADY_RELEASED");
  expect((await refusal(cons.upload(id, "secret", { revision: "B", draft: "maybe" }))).fields).toHaveProperty("draft");
});

test("a withdrawn revision stays in the history, gives up its bytes, its words and its label, and the one before is current", async () => {
  const { id, files } = await fileLetter(cons, {}, { B: "fender", V: "payslip" });
  expect((await cons.upload(id, "fender", { name: "letter.txt", revision: "B" })).id).toBe(files.B.id);
  await cons.mutate("revisions.withdraw", { documentId: id, label: "V", reason: "Wrong file" });
  await untilIndexed(site);
  expect(await statesOf(con1, id)).toEqual(["B current", "V withdrawn"]);
  expect(await get(con1, id)).toMatchObject({
    revision: "B",
    revisions: [{}, { withdrawnBecause: "Wrong file", files: [{ withdrawn: true }] }],
  });
  for (const reader of [con1, consViewer]) {
    expect(await refusal(reader.download(files.V.id))).toMatchObject({ status: 403, reason: "FILE_WITHDRAWN" });
    expect([await finds(reader, "payslip"), await finds(reader, "fender")]).toEqual([[], [id]]);
    expect(String(await bytesOf(reader, `/api/exports/files?documents=${id}&revisions=all`))).not.toContain("payslip");
  }
  expect(String(await cons.download(files.V.id))).toBe("payslip");
  expect(await finds(cons, "payslip")).toEqual([id]);
  expect((await con1.all("documents.history", { id }))[0]).toMatchObject({
    action: "REVISION_WITHDRAWN",
    reason: "Wrong file",
    organization: "CONS",
  });
  await cons.upload(id, "right", { revision: "V" });
  expect(await statesOf(con1, id)).toEqual(["B superseded", "V withdrawn", "V current"]);
});

test("one of two files of a name can be withdrawn, and a revision goes with its last file", async () => {
  const { id, files } = await fileLetter(cons);
  const second = await cons.upload(id, "other", { name: "letter.txt" });
  await cons.mutate("files.withdraw", { id: files.A.id, reason: "Replaced" });
  expect((await get(con1, id)).revisions[0]).toMatchObject({
    withdrawn: false,
    files: [{ withdrawn: true }, { withdrawn: false }],
  });
  await cons.mutate("files.withdraw", { id: second.id, reason: "Wrong too" });
  expect(await get(con1, id)).toMatchObject({ revision: null, revisions: [{ withdrawn: true }] });
});

test("a label is corrected with a reason, but not to one in use", async () => {
  const { id } = await fileLetter(cons, {}, { A: "one", C: "two" });
  const relabel = (input) =>
    cons.mutate("revisions.relabel", { documentId: id, label: "C", reason: "Typing slip", ...input });
  expect((await refusal(relabel({ newLabel: "a" }))).reason).toBe("ALREADY_EXISTS");
  expect((await refusal(relabel({ newLabel: "B", reason: " " }))).fields).toHaveProperty("reason");
  expect((await refusal(relabel({ label: "Q", newLabel: "B" }))).status).toBe(404);
  await relabel({ newLabel: "B" });
  expect(await statesOf(con1, id)).toEqual(["A superseded", "B current"]);
  expect((await con1.all("documents.history", { id }))[0]).toMatchObject({
    changes: [{ old: "C", new: "B" }],
    reason: "Typing slip",
  });
});

describe("a slow upload", () => {
  async function slowly(id, query, meanwhile) {
    const body = new PassThrough();
    body.write("slow");
    const upload = refusal(cons.upload(id, body, query));
    await expect.poll(() => site.sql("select * from loose_files")).toHaveLength(1);
    await meanwhile();
    body.end();
    return (await upload).reason;
  }

  test("without a label never lands in a revision that opened meanwhile", async () => {
    const [first, empty] = [await fileLetter(cons), await fileLetter(cons, {}, {})];
    const openB =
      ({ id }) =>
      () =>
        cons.upload(id, "next", { revision: "B" });
    expect(await slowly(first.id, {}, openB(first))).toBe("REVISION_SUPERSEDED");
    expect(await slowly(empty.id, {}, openB(empty))).toBe("REVISION_CHANGED");
  });

  test("is refused if its draft was released, or its revision withdrawn, meanwhile", async () => {
    const { id } = await fileLetter(cons);
    await cons.upload(id, "draft", { revision: "B", draft: true });
    const named = { documentId: id, label: "B" };
    expect(await slowly(id, { revision: "B" }, () => cons.mutate("revisions.release", named))).toBe("ALREADY_RELEASED");
    expect(
      await slowly(id, { revision: "B" }, () => cons.mutate("revisions.withdraw", { ...named, reason: "No" })),
    ).toBe("REVISION_CHANGED");
  });
});

test("an import neither adds to another party's document nor brings a withdrawn file back", async () => {
  const { id, number } = await fileLetter(cons, {}, { A: "one", B: "two" });
  await cons.mutate("revisions.withdraw", { documentId: id, label: "B", reason: "Wrong" });
  async function plan(client, revision) {
    const form = new FormData();
    form.set(
      "table",
      new Blob([`Project,Number,Title,Revision,File\nPORT3,${number},Stop work,${revision},letter.txt`]),
    );
    form.set("files", JSON.stringify([{ path: "letter.txt", size: 3 }]));
    return (await client.fetch("/api/imports/register?dryRun=true", { method: "POST", body: form })).json();
  }
  expect(await plan(cons, "B")).toMatchObject({ errors: [], adds: { files: 0 } });
  expect(await plan(cons, "C")).toMatchObject({ errors: [], adds: { files: 1 } });
  expect((await plan(con1, "C")).errors).toMatchObject([{ cause: expect.stringContaining("only they can change it") }]);
});
