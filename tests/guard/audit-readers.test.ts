import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { fileLetter, gatherParties, recordsAbout } from "@/tests/support/parties";
import { addPerson, atContract } from "@/tests/support/people";
import { startSite } from "@/tests/support/site";

let site, admin, cons, consViewer, consAdmin, con1, con1Admin, con2, con2Admin, owner;
beforeAll(async () => {
  site = await startSite();
  ({ admin, cons, consViewer, consAdmin, con1, con1Admin, con2, con2Admin, owner } = await gatherParties(site));
});
afterAll(() => site.stop());

const actionsAbout = async (auditor, id) => (await recordsAbout(auditor, id)).map(({ action }) => action);

test.each([[{ internal: true }], [{ contract: "C2" }]])(
  "after the edit %j, an auditor still reads what they could, and nothing new",
  async (changes) => {
    const auditor = await addPerson(site, "OWNER", [["Auditor", atContract("C1")]]);
    const { id } = await fileLetter(cons);
    const before = await recordsAbout(auditor, id);
    expect(before).toHaveLength(2);
    await cons.mutate("documents.update", { id, version: 1, title: "Hidden since", ...changes });
    await cons.upload(id, "hidden since", { revision: "B" });
    expect(await recordsAbout(auditor, id)).toMatchObject([
      ...before,
      { action: "DOCUMENT_TAKEN_OUT", details: { title: "Stop work" } },
    ]);
  },
);

test("what was recorded while a document was internal stays with its originator", async () => {
  const { id } = await fileLetter(con1, { internal: true, recipients: ["CONS"] });
  await refusal(owner.query("documents.get", { id }));
  await con1.mutate("documents.update", { id, version: 1, internal: false });
  expect(await actionsAbout(owner, id)).toEqual(["DOCUMENT_UPDATED", "RECIPIENTS_ADDED"]);
  expect(await actionsAbout(consAdmin, id)).toEqual(["RECIPIENTS_ADDED"]);
  expect(await actionsAbout(con1Admin, id)).toHaveLength(5);
});

test("a recipient that is taken off keeps the records of that and of its own people's reading", async () => {
  const { id, number, files } = await fileLetter(con1, { recipients: ["CONS"] });
  const { sha256 } = files.A;
  for (const reader of [consViewer, owner]) {
    await reader.query("documents.get", { id });
    await reader.download(files.A.id);
  }
  await con1.mutate("documents.update", { id, version: 1, recipients: [], title: "Never sent" });
  await con1.mutate("documents.trash", { id });
  await con1.mutate("documents.purge", { id });

  const title = "Stop work";
  const kept = [
    { action: "DOCUMENT_CREATED", details: { new: { number, title } } },
    { action: "DOCUMENT_VIEWED", username: consViewer.username, details: { number, title, files: [{ sha256 }] } },
    { action: "FILE_DOWNLOADED", username: consViewer.username, details: { number, title, sha256 } },
    { action: "RECIPIENTS_REMOVED", details: { number, title, recipients: ["CONS"], files: [{ sha256 }] } },
  ];
  expect(await recordsAbout(consAdmin, id)).toMatchObject(kept);
  const paged = await consAdmin.all("audit.list", { limit: 2 });
  expect(paged.filter(({ documentId }) => documentId === id).toReversed()).toMatchObject(kept);
  expect(await recordsAbout(con2Admin, id)).toEqual([]);
});

test("a try for a number that a hidden document holds is recorded for the project's auditors, with its holder", async () => {
  const { number } = await fileLetter(con2, { contract: "C2", internal: true });
  const taken = { project: "PORT3", contract: "C1", number, title: "Mine" };
  const refused = await refusal(con1.mutate("documents.create", taken));
  expect([refused.reason, refused.text.includes("CON2")]).toEqual(["ALREADY_EXISTS", false]);
  await con1.mutate("registerImport.createDocuments", { documents: [taken] });
  const tries = async (auditor) =>
    (await auditor.all("audit.list", { action: "ACCESS_DENIED" })).filter(({ details }) => details.number === number);
  expect(await tries(owner)).toMatchObject(Array(2).fill({ username: con1.username, details: { heldBy: "CON2" } }));
  expect(await tries(con1Admin)).toEqual([]);
});

test("a try for another organization's username is recorded, in a preview too", async () => {
  const { username } = con2;
  const body = `username,name,organization\n${username},Somebody,CON1`;
  expect((await con1Admin.fetch("/api/imports/users?dryRun=true", { method: "POST", body })).status).toBe(422);
  await refusal(con1Admin.mutate("users.create", { username, name: "Somebody", organization: "CON1" }));
  expect(await admin.all("audit.list", { action: "ACCESS_DENIED", username: con1Admin.username })).toMatchObject([
    { entityId: username },
    { details: { usernames: [username] } },
  ]);
});
