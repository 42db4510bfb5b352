import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addDocument, eventually, filesOf, MIB, storedPathOf } from "@/tests/support/files";
import { addPerson, atContract, atOrganization, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";
import { unzip } from "@/tests/support/zip";

let site, admin, control, editor, rival;
beforeAll(async () => {
  site = await startSite();
  admin = await sessionOf(site);
  await layOutProject(admin);
  await admin.mutate("roles.create", { name: "Registrar", permissions: ["document.read", "document.editOthers"] });
  control = await addPerson(site, "CONS", [
    ["Contract Admin", atContract("C1")],
    ["Registrar", atContract("C1")],
  ]);
  editor = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
  rival = await addPerson(site, "CON2", [["Document Control", atContract("C2")]]);
});
afterAll(() => site.stop());

const inC1 = (more) => addDocument(editor, { contract: "C1", ...more });
const numbersOf = async (client, filters) => (await client.all("documents.list", filters)).map(({ number }) => number);

describe("the register", () => {
  test("tags are kept once each, can be replaced, and a comma in one is refused", async () => {
    const id = await inC1({ tags: ["piles", "PILES", "ฐานราก"] });
    expect((await editor.query("documents.get", { id })).tags).toEqual(["piles", "ฐานราก"]);
    await editor.mutate("documents.update", { id, version: 1, title: "Renamed" });
    expect((await editor.query("documents.get", { id })).tags).toHaveLength(2);
    await editor.mutate("documents.update", { id, version: 2, tags: ["deck"] });
    expect((await editor.query("documents.get", { id })).tags).toEqual(["deck"]);
    expect((await refusal(inC1({ tags: ["a, b"] }))).fields).toHaveProperty("tags.0");
  });

  test("the most and longest tags come back whole", async () => {
    const tags = Array.from({ length: 30 }, (_, index) => `${10 + index}: ${"ฐ".repeat(56)}`);
    const id = await inC1({ tags, recipients: ["OWNER", "CONS"] });
    expect(await editor.query("documents.get", { id })).toMatchObject({ tags, recipients: ["CONS", "OWNER"] });
  });

  test("a file's states can be followed by its readers without a view in the audit log", async () => {
    const id = await inC1();
    const file = await editor.upload(id, "text");
    await eventually(() => editor.query("documents.fileStates", { id })).toEqual([
      { id: file.id, scanState: "unscanned", textState: "indexed" },
    ]);
    expect(await admin.all("audit.list", { action: "DOCUMENT_VIEWED", entityId: id })).toEqual([]);
    expect((await refusal(rival.query("documents.fileStates", { id }))).status).toBe(404);
  });

  test("of two edits of one version, one is refused and changes nothing", async () => {
    const id = await inC1();
    const edits = ["One", "Two"].map((title) => editor.mutate("documents.update", { id, version: 1, title }));
    const results = await Promise.allSettled(edits);
    expect(results.map(({ reason }) => reason?.reason).sort()).toEqual(["STALE_EDIT", undefined]);
    const winner = results[0].status === "fulfilled" ? "One" : "Two";
    expect(await editor.query("documents.get", { id })).toMatchObject({ title: winner, version: 2 });
  });

  test("an earlier revision is marked superseded and takes no more files", async () => {
    const id = await inC1();
    for (const revision of ["A", "B"]) await editor.upload(id, `text ${revision}`, { revision });
    const { revisions } = await editor.query("documents.get", { id });
    expect(revisions.map(({ label, superseded }) => [label, superseded])).toEqual([
      ["A", true],
      ["B", false],
    ]);
    expect((await refusal(editor.upload(id, "late", { revision: "A" }))).reason).toBe("REVISION_SUPERSEDED");
  });

  test("filters narrow the list, and every order pages without gaps", async () => {
    const rows = [
      ["F-3", "b", "2024-03-01"],
      ["F-1", "c", null],
      ["F-2", "a", "2024-01-31"],
      ["F-4", "a", "2024-01-31"],
    ];
    for (const [number, title, date] of rows)
      await inC1({ number, title, date, type: "RFI", tags: date ? ["dated"] : [] });
    const sorted = (more) => numbersOf(editor, { type: "rfi", limit: 1, ...more });
    expect(await sorted({ sort: "number" })).toEqual(["F-1", "F-2", "F-3", "F-4"]);
    expect(await sorted({ sort: "title", order: "desc" })).toEqual(["F-1", "F-3", "F-4", "F-2"]);
    expect(await sorted({ sort: "date" })).toEqual(["F-3", "F-4", "F-2", "F-1"]);
    expect(await sorted({ sort: "date", order: "asc" })).toEqual(["F-1", "F-2", "F-4", "F-3"]);
    expect(await sorted({ from: "2024-01-31", to: "2024-01-31" })).toEqual(["F-4", "F-2"]);
    expect(await sorted({ tag: "Dated", originator: "CON1" })).toEqual(["F-4", "F-2", "F-3"]);
    expect(await sorted({ originator: "CON2" })).toEqual([]);
    expect(await numbersOf(rival, { tag: "dated" })).toEqual([]);
  });

  test("a reader's history tells of changes; readers and other organizations' names are for auditors", async () => {
    const id = await inC1();
    const file = await editor.upload(id, "text", { revision: "A" });
    await control.mutate("documents.update", { id, version: 1, title: "Other" });
    await control.download(file.id);
    const told = async (client) =>
      (await client.all("documents.history", { id, limit: 2 })).map((entry) => [
        entry.action,
        entry.username,
        entry.fields,
      ]);
    expect(await told(editor)).toEqual([
      ["DOCUMENT_UPDATED", null, ["title"]],
      ["FILE_UPLOADED", editor.username, []],
      ["DOCUMENT_CREATED", editor.username, []],
    ]);
    expect((await told(control))[0]).toEqual(["FILE_DOWNLOADED", control.username, []]);
    expect((await refusal(rival.query("documents.history", { id }))).status).toBe(404);
  });
});

describe("the trash", () => {
  test("whoever can see the trash is told that a number lies there, and nobody else", async () => {
    const other = await inC1();
    await control.mutate("documents.trash", { id: await inC1({ number: "T-0" }) });
    const taking = (client) => [
      refusal(addDocument(client, { contract: "C1", number: "t-0" })),
      refusal(client.mutate("documents.update", { id: other, version: 1, number: "t-0" })),
    ];
    for (const refused of await Promise.all(taking(control)))
      expect(refused).toMatchObject({
        reason: "NUMBER_IN_TRASH",
        fields: { number: expect.stringMatching(/t-0.*trash/) },
      });
    for (const { reason } of await Promise.all(taking(editor))) expect(reason).toBe("ALREADY_EXISTS");
    const [{ id }] = await control.all("documents.list", { trashed: true });
    await control.mutate("documents.purge", { id });
    await editor.mutate("documents.update", { id: other, version: 1, number: "t-0" });
  });

  test("who can see a trashed document is who can restore it, and a purged one has no audience", async () => {
    const id = await inC1();
    const audience = async () =>
      [
        ...new Set((await admin.query("access.whoCanSee", { documentId: id })).grants.map(({ username }) => username)),
      ].sort();
    expect(await audience()).toEqual([admin.username, control.username, editor.username].sort());
    await control.mutate("documents.trash", { id });
    expect(await audience()).toEqual([admin.username, control.username].sort());
    await control.mutate("documents.purge", { id });
    expect((await refusal(audience())).status).toBe(404);
  });

  test("a trashed document is gone for all but those who can restore it, and comes back whole", async () => {
    const id = await inC1({ number: "T-1" });
    const file = await editor.upload(id, "kept");
    expect((await refusal(editor.mutate("documents.trash", { id }))).status).toBe(403);
    expect((await refusal(rival.mutate("documents.trash", { id }))).status).toBe(404);
    await control.mutate("documents.trash", { id });

    expect((await refusal(editor.query("documents.get", { id }))).status).toBe(404);
    expect((await refusal(editor.download(file.id))).status).toBe(404);
    for (const client of [editor, rival]) expect(await numbersOf(client, { trashed: true })).toEqual([]);
    expect(await numbersOf(control, { query: "T-1" })).toEqual([]);
    expect(await numbersOf(control, { trashed: true })).toEqual(["T-1"]);
    expect((await refusal(control.upload(id, "more"))).reason).toBe("IN_TRASH");
    expect((await refusal(control.mutate("documents.update", { id, version: 1 }))).reason).toBe("IN_TRASH");
    const explained = await control.query("access.explain", { username: editor.username, documentId: id });
    expect(explained).toMatchObject({ permissions: [], barrier: "trash" });

    await control.mutate("documents.restore", { id });
    expect(String(await editor.download(file.id))).toBe("kept");
  });

  test("purging removes key and file, frees the number, and leaves its records to its auditors", async () => {
    const id = await inC1({ number: "T-2", tags: ["gone"] });
    const file = await editor.upload(id, "doomed");
    const path = await storedPathOf(site, file.id);
    expect((await refusal(control.mutate("documents.purge", { id }))).reason).toBe("NOT_IN_TRASH");
    await control.mutate("documents.trash", { id });
    expect((await refusal(rival.mutate("documents.purge", { id }))).status).toBe(404);
    await control.mutate("documents.purge", { id });

    expect(existsSync(path)).toBe(false);
    expect(await site.sql("select wrapped_key from files where id = ?", [file.id])).toEqual([]);
    expect((await refusal(admin.mutate("documents.restore", { id }))).status).toBe(404);
    expect(await numbersOf(admin, { trashed: true })).toEqual([]);
    const [purged] = await control.all("audit.list", { action: "DOCUMENT_PURGED", entityId: id });
    expect(purged.details.files).toEqual([{ id: file.id, revision: "0", sha256: file.sha256 }]);
    await inC1({ number: "T-2" });
    expect((await refusal(inC1({ number: "T-2" }))).reason).toBe("ALREADY_EXISTS");
  });
});

describe("a ZIP", () => {
  const ask = (client, query) => client.fetch(`/api/exports/files?${new URLSearchParams(query)}`);
  const zipOf = async (client, query) => unzip(await (await ask(client, query)).arrayBuffer());

  test("holds the latest revisions, or all, under safe names, and each file is audited", async () => {
    const id = await inC1({ number: "../Z/1" });
    await editor.upload(id, "old", { revision: "A", name: "แบบ.txt" });
    await editor.upload(id, "new", { revision: "B", name: "แบบ.txt" });
    await editor.upload(id, "namesake", { revision: "B", name: "แบบ.TXT" });
    await editor.upload(id, "", { revision: "B", name: "empty.txt" });
    const latest = await zipOf(editor, { documents: id });
    expect(Object.values(latest).map(String)).toEqual(["new", "namesake", ""]);
    expect(Object.keys(latest)[0]).toMatch(/^PORT3\/_\._Z_1~\w{6}\/B\/แบบ\.txt$/);
    expect(new Set(Object.keys(latest).map((path) => path.toLowerCase())).size).toBe(3);
    expect(Object.keys(await zipOf(editor, { documents: id, revisions: "all" }))).toHaveLength(4);
    const counts = [];
    for (const file of await filesOf(editor, id))
      counts.push((await admin.all("audit.list", { action: "FILE_DOWNLOADED", entityId: file.id })).length);
    expect(counts).toEqual([1, 2, 2, 2]);
  });

  test("takes nothing out of reach, by id or by filter", async () => {
    const id = await inC1({ type: "SECRET" });
    await editor.upload(id, "price list");
    expect((await ask(rival, { documents: id })).status).toBe(404);
    expect(await zipOf(rival, { type: "SECRET" })).toEqual({});
    expect(Object.values(await zipOf(editor, { type: "SECRET" })).map(String)).toEqual(["price list"]);
    expect((await ask(editor, { documents: "1,2" })).status).toBe(400);
  });

  test("names what may be seen but not downloaded, and audits the refusal", async () => {
    await admin.mutate("roles.create", { name: "Looker", permissions: ["document.read"] });
    const looker = await addPerson(site, "CON2", [
      ["Looker", atContract("C1")],
      ["Viewer", atContract("C2")],
    ]);
    const id = await inC1();
    const file = await editor.upload(id, "not yours");
    const entries = await zipOf(looker, { documents: id });
    expect(Object.keys(entries)).toEqual(["NOT-INCLUDED.txt"]);
    expect(String(entries["NOT-INCLUDED.txt"])).toContain("file.txt");
    expect(await admin.all("audit.list", { action: "ACCESS_DENIED", entityId: file.id })).toHaveLength(1);
  });

  test("holds no file that the scanner has not cleared, and says why", async () => {
    const id = await inC1({ number: "Z-2" });
    for (const state of ["held", "clean", "infected"]) {
      const file = await editor.upload(id, state, { name: `${state}.txt` });
      await site.arrange("update files set scan_state = ? where id = ?", [state, file.id]);
    }
    const entries = await zipOf(editor, { documents: id });
    expect(Object.keys(entries)).toEqual(["PORT3/Z-2/0/clean.txt", "NOT-INCLUDED.txt"]);
    expect(String(entries["NOT-INCLUDED.txt"])).toMatch(/held\.txt: .*is held.*\r\n.*infected\.txt: .*found a virus/);
    const history = await admin.all("documents.history", { id });
    expect(history.filter(({ action }) => action === "FILE_DOWNLOADED")).toHaveLength(1);
  });

  test("stops giving files once the grant is revoked", async () => {
    const reader = await addPerson(site, "CON1", [["Viewer", atContract("C1")]]);
    const id = await inC1();
    await editor.upload(id, randomBytes(20 * MIB).toString("hex"), { name: "first.txt" });
    await editor.upload(id, "too late", { name: "second.txt" });
    const response = await ask(reader, { documents: id });
    await admin.mutate("access.revoke", { id: reader.grantIds[0] });
    // It is cut off if the first file is still on its way when the revocation is noticed.
    const received = await response.arrayBuffer().then(unzip, () => ({}));
    expect(Object.keys(received).filter((path) => !path.endsWith("first.txt"))).toEqual([]);
  });

  test("breaks off at a damaged file, so that it cannot pass for whole", async () => {
    const id = await inC1();
    await editor.upload(id, "sound", { name: "a.txt" });
    const file = await editor.upload(id, "to be damaged", { name: "b.txt" });
    const path = await storedPathOf(site, file.id);
    writeFileSync(path, readFileSync(path).fill(0, 45, 50));
    await expect(zipOf(editor, { documents: id })).rejects.toThrow();
    expect(await admin.all("audit.list", { action: "FILE_DAMAGED", entityId: file.id })).toHaveLength(1);
  });
});

test("among thousands of documents, an organization sees its own in any order, and no others", async () => {
  await admin.mutate("organizations.create", { code: "BANK", name: "Bank" });
  const reader = await addPerson(site, "BANK", [["Viewer", atOrganization("BANK")]]);
  const like = await inC1();
  await site.sql(
    `insert into documents (id, project_id, contract_id, originator_id, number, number_key, title, title_key, internal, created_at, search_slot)
      select uuid(), project_id, contract_id, originator_id, concat('M-', seq), natural_sort_key(concat('M-', seq)), 'Many', 'Many', seq = 2,
      created_at, 100000 + seq from documents, seq_1_to_2100 where id = ?`,
    [like],
  );
  await site.arrange(`insert into document_recipients (document_id, organization_id)
    select documents.id, organizations.id from documents, organizations where title = 'Many' and number <> 'M-3' and search_slot < 100060 and code = 'BANK'`);
  const theirs = Array.from({ length: 59 }, (_, index) => `M-${index + 1}`).toSpliced(1, 2);
  // The first are among the nearest of the site's documents in one direction, and beyond them in the other.
  expect(await numbersOf(reader, { sort: "number", limit: 20 })).toEqual(theirs);
  expect(await numbersOf(reader, { sort: "number", order: "desc", limit: 20 })).toEqual(theirs.toReversed());
  for (const sort of ["title", "date", "updated"])
    for (const order of ["asc", "desc"])
      expect((await numbersOf(reader, { sort, order, limit: 20 })).sort()).toEqual(theirs.toSorted());
});
