import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { edit, fileLetter, gatherParties } from "@/tests/support/parties";
import { addPerson, atContract, atOrganization, atProject, GLOBAL, inDays } from "@/tests/support/people";
import { startSite } from "@/tests/support/site";

let site, admin, cons, consViewer, con1, con1Admin, con2, owner;
beforeAll(async () => {
  site = await startSite();
  ({ admin, cons, consViewer, con1, con1Admin, con2, owner } = await gatherParties(site));
});
afterAll(() => site.stop());

const NOT_ORIGINATOR = { status: 403, reason: "NOT_ORIGINATOR" };

test("another party to the contract can change nothing of a document, whatever its role", async () => {
  const { id, files } = await fileLetter(cons, { recipients: ["CON1"] });
  const before = await cons.query("documents.get", { id });
  const named = { documentId: id, label: "A" };
  for (const rival of [con1, owner]) {
    const attempts = [
      () => edit(rival, id, { title: "Minor surface marks" }),
      () => edit(rival, id, { originator: "CON1", internal: true }),
      () => rival.upload(id, "forged", { revision: "B" }),
      () => rival.upload(id, "forged"),
      () => rival.mutate("documents.trash", { id }),
      () => rival.mutate("revisions.release", named),
      () => rival.mutate("revisions.withdraw", { ...named, reason: "No" }),
      () => rival.mutate("revisions.relabel", { ...named, newLabel: "Z", reason: "No" }),
      () => rival.mutate("files.withdraw", { id: files.A.id, reason: "No" }),
    ];
    for (const attempt of attempts) expect(await refusal(attempt())).toMatchObject(NOT_ORIGINATOR);
    const { permissions } = await rival.query("documents.get", { id });
    expect(permissions.filter((name) => /edit|delete/.test(name))).toEqual([]);
  }
  const unindexed = (document) => JSON.stringify(document).replace(/"textState":"\w+"/, "");
  expect(unindexed(await cons.query("documents.get", { id }))).toBe(unindexed(before));

  await cons.mutate("documents.trash", { id });
  for (const path of ["documents.restore", "documents.purge"])
    expect(await refusal(con1.mutate(path, { id }))).toMatchObject(NOT_ORIGINATOR);
  await cons.mutate("documents.purge", { id });
});

test("a document filed in another's name says so, and both organizations can change it", async () => {
  const { id } = await fileLetter(con1, { originator: "CONS" });
  expect(await owner.query("documents.get", { id })).toMatchObject({ originator: "CONS", filedBy: "CON1" });
  expect((await owner.all("documents.list")).find((each) => each.id === id).filedBy).toBe("CON1");
  await edit(con1, id, { title: "By the filer" });
  await edit(cons, id, { title: "By the originator", contract: "C2" });
  expect(await refusal(edit(con2, id, { title: "By a third" }))).toMatchObject(NOT_ORIGINATOR);
  expect((await owner.query("documents.get", { id })).filedBy).toBe("CON1");
});

test("a document that is put under another's name afterwards says who did that", async () => {
  const { id } = await fileLetter(con1);
  expect((await owner.query("documents.get", { id })).filedBy).toBeNull();
  await edit(con1, id, { originator: "CONS" });
  expect(await owner.query("documents.get", { id })).toMatchObject({ originator: "CONS", filedBy: "CON1" });
});

test("a global grant changes any document, through an API token too", async () => {
  const { id } = await fileLetter(cons);
  const editor = await addPerson(site, "CON2", [["Editor", GLOBAL]]);
  const wanted = { name: "t", permissions: ["document.read", "document.edit"], expiresAt: inDays(site, 1) };
  const { token } = await editor.mutate("tokens.create", wanted);
  await edit(site.anonymous.with({ authorization: `Bearer ${token}` }), id, { title: "By a program" });
  const mixed = await addPerson(site, "CON1", [
    ["Viewer", GLOBAL],
    ["Editor", atContract("C1")],
  ]);
  expect(await refusal(edit(mixed, id, { title: "No" }))).toMatchObject(NOT_ORIGINATOR);
});

test("document.editOthers restores the old behaviour where it is granted, and only a Superadmin can hand it out", async () => {
  const role = { name: "Registrar", permissions: ["document.read", "document.editOthers"] };
  expect((await refusal(con1Admin.mutate("roles.create", role))).reason).toBe("EXCEEDS_OWN_RIGHTS");
  await admin.mutate("roles.create", role);
  const registrar = await addPerson(site, "OWNER", [
    ["Editor", atProject()],
    ["Registrar", atContract("C1")],
  ]);
  const [inC1, inC2] = [await fileLetter(cons), await fileLetter(cons, { contract: "C2" })];
  await edit(registrar, inC1.id, { title: "Corrected" });
  expect(await refusal(edit(registrar, inC2.id, { title: "No" }))).toMatchObject(NOT_ORIGINATOR);
  const explain = ({ id }) => admin.query("access.explain", { username: registrar.username, documentId: id });
  expect(await explain(inC1)).toMatchObject({ notOriginator: false, seesDrafts: true });
  expect(await explain(inC2)).toMatchObject({ notOriginator: true, seesDrafts: false });
});

test("a hold refuses every purge and every way round it, and only a global grant lifts it", async () => {
  await admin.mutate("projects.create", { code: "HELD", name: "Held", owner: "OWNER" });
  const manager = await addPerson(site, "OWNER", [["Org Admin", atOrganization("OWNER")]]);
  const { id } = await fileLetter(manager, { project: "HELD", contract: null });
  await manager.mutate("projects.update", { code: "HELD", hold: true });
  await manager.mutate("projects.update", { code: "HELD", name: "Renamed" });
  expect((await refusal(edit(manager, id, { project: "PORT3" }))).reason).toBe("ON_HOLD");
  await manager.mutate("documents.trash", { id });
  for (const client of [manager, admin])
    expect(await refusal(client.mutate("documents.purge", { id }))).toMatchObject({ status: 409, reason: "ON_HOLD" });
  expect((await refusal(manager.mutate("projects.update", { code: "HELD", hold: false }))).status).toBe(403);
  await admin.mutate("projects.update", { code: "HELD", hold: false });
  await manager.mutate("documents.purge", { id });
});

describe("history", () => {
  const editsOf = async (client, id) =>
    (await client.all("documents.history", { id })).filter(({ action }) => action === "DOCUMENT_UPDATED");

  test("shows every reader both values and the organization, and names only colleagues", async () => {
    const { id } = await fileLetter(con1, { date: "2025-03-01", recipients: ["CONS"] });
    await edit(con1, id, { date: "2025-02-01" });
    const changes = [{ field: "date", old: "2025-03-01", new: "2025-02-01" }];
    expect(await editsOf(consViewer, id)).toMatchObject([
      { organization: "CON1", username: null, fields: ["date"], changes },
    ]);
    expect(await editsOf(con1, id)).toMatchObject([{ username: con1.username }]);
  });

  test("keeps the organization that someone belonged to at the time", async () => {
    const mover = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
    const { id } = await fileLetter(mover);
    await edit(mover, id, { title: "Later" });
    await admin.mutate("users.update", { username: mover.username, organization: "CON2" });
    expect(await editsOf(consViewer, id)).toMatchObject([{ organization: "CON1" }]);
  });

  test("keeps from others what a document was called while it was internal", async () => {
    const { id } = await fileLetter(con1, { title: "Our weak claim", internal: true });
    await edit(con1, id, { title: "Our claim, to be padded" });
    await edit(con1, id, { title: "Claim", internal: false });
    await edit(con1, id, { title: "Claim 7" });
    const seen = JSON.stringify(await editsOf(consViewer, id));
    expect(seen).toContain("Claim 7");
    expect(seen).not.toMatch(/weak|padded/);
    expect(JSON.stringify(await editsOf(con1, id))).toMatch(/weak/);
  });

  test("keeps it from them where the same edit hid or showed the document, in the audit log too", async () => {
    const { id } = await fileLetter(con1, { title: "Claim" });
    await edit(con1, id, { title: "Our weak claim", internal: true });
    await edit(con1, id, { title: "Claim 8", internal: false });
    const seen = [await editsOf(consViewer, id), await owner.all("audit.list", { documentId: id })];
    expect(seen.map((each) => JSON.stringify(each).includes("weak"))).toEqual([false, false]);
  });
});

describe("documents.audience", () => {
  const byCode = (list) => Object.fromEntries(list.map(({ organization, people }) => [organization, people]));

  test("lists a party that will see a document addressed to its rival, as it then does", async () => {
    const filing = { project: "PORT3", contract: "C1", recipients: ["CON2"] };
    const planned = await cons.query("documents.audience", filing);
    expect(planned.find(({ organization }) => organization === "CON1").vias).toContain("contract");
    expect(planned.find(({ organization }) => organization === "CON2").vias).toContain("recipient");
    const { id } = await fileLetter(cons, filing);
    expect(byCode(planned)).toEqual(byCode((await cons.query("access.whoCanSee", { documentId: id })).organizations));
  });

  test("lists at 0 a recipient whose people have only contract grants", async () => {
    await admin.mutate("organizations.create", { code: "SUB", name: "Sub" });
    await addPerson(site, "SUB", [["Viewer", atContract("C1")]]);
    const ask = async (more) =>
      byCode(await cons.query("documents.audience", { project: "PORT3", recipients: ["SUB"], ...more }));
    expect((await ask()).SUB).toBe(0);
    expect((await ask({ contract: "C1" })).SUB).toBe(1);
    expect((await ask({ contract: "C1", internal: true })).SUB).toBe(0);
  });

  test("answers only for a filing that the caller could save", async () => {
    const ask = (client, input) =>
      refusal(client.query("documents.audience", { project: "PORT3", contract: "C1", ...input }));
    expect((await ask(con1, { contract: "C2" })).status).toBe(404);
    expect((await ask(consViewer)).status).toBe(403);
    expect(await ask(con1, { documentId: (await fileLetter(cons)).id })).toMatchObject(NOT_ORIGINATOR);
  });
});
