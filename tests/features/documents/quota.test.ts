import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FormData } from "undici";
import { afterAll, beforeAll, expect, test } from "vitest";
import { knownMigrations } from "@/db/migrate";
import { refusal } from "@/tests/support/client";
import { addDocument, beginUpload, eventually, filesOf, MIB, storedPaths } from "@/tests/support/files";
import { addPerson, atOrganization, atProject, GLOBAL, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { runBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";
import { beginTus } from "@/tests/support/tus";

const OVER = { status: 507, reason: "QUOTA_EXCEEDED" };

let site, admin;
beforeAll(async () => {
  site = await startSite({ STORAGE_QUOTA_BYTES: "1000" });
  admin = await sessionOf(site);
  await layOutProject(admin);
});
afterAll(() => site.stop());

let count = 0;
const bytes = (size) => Buffer.from(`${++count} `.padEnd(size, "a"));
const storageOf = async (code, client = admin) => (await client.query("organizations.list", { code })).items[0].storage;
const setQuota = (code, storageQuota, client = admin) => client.mutate("organizations.update", { code, storageQuota });

/** A new organization, with one of its people and a document of its own. */
async function party() {
  const code = `P${++count}`;
  await admin.mutate("organizations.create", { code, name: code });
  await admin.mutate("contracts.create", { project: "PORT3", code, name: code, parties: [code] });
  const clerk = await addPerson(site, code, [["Document Control", atProject()]]);
  return { code, clerk, id: await addDocument(clerk) };
}

test("an organization fills its quota to the byte, a rival still uploads, and only a purge makes room", async () => {
  const [{ code, clerk, id }, rival] = [await party(), await party()];
  const file = await clerk.upload(id, bytes(600));
  const before = storedPaths(site);
  const refused = await refusal(clerk.upload(id, bytes(401)));
  expect(refused).toMatchObject(OVER);
  expect(refused.text).toMatch(new RegExp(`${code}, which is 1,000 bytes.*STORAGE_QUOTA_BYTES`));
  expect(storedPaths(site)).toEqual(before);
  const other = await addDocument(clerk);
  await clerk.upload(other, bytes(400));
  await rival.clerk.upload(rival.id, bytes(1000));

  await clerk.mutate("files.withdraw", { id: file.id, reason: "Wrong" });
  await clerk.mutate("documents.trash", { id });
  expect(await refusal(clerk.upload(other, bytes(10)))).toMatchObject(OVER);
  await clerk.mutate("documents.purge", { id });
  expect(await storageOf(code)).toEqual({ stored: 400, arriving: 0, quota: 1000, ownQuota: null });
  await clerk.upload(other, bytes(600));
});

test("what a rival files in an organization's name counts against the rival, even after its uploader has moved", async () => {
  const [victim, rival] = [await party(), await party()];
  const id = await addDocument(rival.clerk, { originator: victim.code });
  await rival.clerk.upload(id, bytes(900));
  expect([await storageOf(victim.code), await storageOf(rival.code)]).toMatchObject([{ stored: 0 }, { stored: 900 }]);
  await victim.clerk.upload(victim.id, bytes(1000));

  await admin.mutate("users.update", { username: rival.clerk.username, organization: victim.code });
  await admin.mutate("documents.trash", { id });
  await admin.mutate("documents.purge", { id });
  expect([await storageOf(victim.code), await storageOf(rival.code)]).toMatchObject([{ stored: 1000 }, { stored: 0 }]);
});

test.each([
  ["with a length", (clerk, id) => clerk.upload(id, bytes(300))],
  ["without a length", (clerk, id) => clerk.upload(id, new Blob([bytes(300)]).stream())],
  ["by tus", async (clerk, documentId) => (await beginTus(clerk, 300, { documentId })).patch(0, bytes(300))],
])("of ten uploads at once %s, the three that fit are stored", async (_, send) => {
  const { code, clerk } = await party();
  const ids = await Promise.all(Array.from({ length: 10 }, () => addDocument(clerk)));
  const outcomes = await Promise.all(
    ids.map((id) =>
      send(clerk, id).then(
        () => "stored",
        (error) => error.reason,
      ),
    ),
  );
  expect(outcomes.sort()).toEqual([...Array(7).fill("QUOTA_EXCEEDED"), ...Array(3).fill("stored")]);
  expect(await storageOf(code)).toMatchObject({ stored: 900, arriving: 0 });
});

test("an upload under way holds its announced room until it is dropped", async () => {
  const { code, clerk, id } = await party();
  const upload = await beginUpload(site, clerk, id, { headers: { "content-length": "900" } });
  expect(await storageOf(code)).toMatchObject({ stored: 0, arriving: 900 });
  expect(await refusal(clerk.upload(id, bytes(200)))).toMatchObject(OVER);
  upload.drop();
  await eventually(() => storageOf(code)).toMatchObject({ arriving: 0 });
  await clerk.upload(id, bytes(200));
});

test("an upload of no announced length is stopped while it arrives, and leaves nothing", async () => {
  const { clerk, id } = await party();
  const before = storedPaths(site);
  const upload = await beginUpload(site, clerk, id);
  upload.send(bytes(5 * MIB));
  expect(await refusal(upload.answer)).toMatchObject(OVER);
  upload.drop();
  expect(storedPaths(site)).toEqual(before);
});

test("an unfinished resumable upload holds its room until it ends or expires, and heeds a lowered quota", async () => {
  const { code, clerk, id: documentId } = await party();
  const first = await beginTus(clerk, 800, { documentId });
  expect(await refusal(beginTus(clerk, 201, { documentId }))).toMatchObject(OVER);
  expect(await refusal(clerk.upload(documentId, bytes(201)))).toMatchObject(OVER);
  await first.end();
  const second = await beginTus(clerk, 800, { documentId });
  await site.sql("update uploads set expires_at = '2000-01-01' where id = ?", [second.id]);

  const third = await beginTus(clerk, 1000, { documentId });
  await third.patch(0, bytes(500));
  await setQuota(code, 999);
  expect(await refusal(third.patch(500, bytes(500)))).toMatchObject(OVER);
  await setQuota(code, null);
  expect((await third.patch(500, bytes(500))).fileId).toBeTruthy();
  expect(await storageOf(code)).toMatchObject({ stored: 1000, arriving: 0 });
});

test("a file that is sent twice counts once", async () => {
  const { code, clerk, id } = await party();
  const same = bytes(300);
  await clerk.upload(id, same);
  await clerk.upload(id, same);
  await (await beginTus(clerk, 300, { documentId: id })).patch(0, same);
  expect(await storageOf(code)).toMatchObject({ stored: 300, arriving: 0 });
});

test("the operator's import stops at the originator's quota, and goes on once that is raised", async () => {
  const { code } = await party();
  const folder = join(site.folder, "import");
  mkdirSync(folder);
  for (const name of ["a", "b"]) writeFileSync(join(folder, `${name}.txt`), bytes(600));
  const table = join(site.folder, "register.csv");
  writeFileSync(table, `Project,Number,Title,From,File\nPORT3,Q-1,A,${code},a.txt\nPORT3,Q-2,B,${code},b.txt\n`);
  const run = () => runBollard(["import", "register", table, "--files", folder, "--json"], site.env);
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining(`storage quota of ${code}`) });
  expect(await storageOf(code)).toMatchObject({ stored: 600, arriving: 0 });
  await setQuota(code, 1200);
  expect(await run()).toMatchObject({ code: 0 });
  expect(await storageOf(code)).toMatchObject({ stored: 1200 });
});

test("an import from the page counts against the importer, and its undo frees the room", async () => {
  const { code, clerk } = await party();
  const body = new FormData();
  body.set("table", new Blob(["Project,Number,Title\nPORT3,Q-3,C"]));
  body.set("files", "[]");
  const { importId, tasks } = await (await clerk.fetch("/api/imports/register", { method: "POST", body })).json();
  const [{ id }] = await clerk.mutate("registerImport.createDocuments", { documents: [tasks[0].document], importId });
  await clerk.upload(id, bytes(600), { importId });
  expect(await refusal(clerk.upload(id, bytes(600), { importId }))).toMatchObject(OVER);
  await clerk.mutate("registerImport.undo", { id: importId });
  expect(await storageOf(code)).toMatchObject({ stored: 0 });
});

test("its own administrators see an organization's storage, and only the site's set its quota, on the record", async () => {
  const { code, clerk, id } = await party();
  await admin.mutate("roles.create", { name: "Keeper", permissions: ["organization.manage"] });
  const keeper = await addPerson(site, code, [["Keeper", atOrganization(code)]]);
  const own = await addPerson(site, code, [["Org Admin", atOrganization(code)]]);
  const owner = await addPerson(site, "OWNER", [["Org Admin", atOrganization("OWNER")]]);
  const rival = await addPerson(site, "CON1", [
    ["Org Admin", atOrganization("CON1")],
    ["Org Admin", atProject()],
  ]);
  for (const client of [own, keeper]) expect(await storageOf(code, client)).toMatchObject({ quota: 1000 });
  for (const client of [clerk, owner, rival]) expect(await storageOf(code, client)).toBeUndefined();
  for (const client of [own, keeper, rival]) expect((await refusal(setQuota(code, 5000, client))).status).toBe(403);
  for (const wrong of [-1, 0.5, "9"]) expect((await refusal(setQuota(code, wrong))).status).toBe(400);

  await setQuota(code, 5000, await addPerson(site, "OWNER", [["Keeper", GLOBAL]]));
  await keeper.mutate("organizations.update", { code, name: "Renamed" });
  await clerk.upload(id, bytes(5000));
  expect(await refusal(clerk.upload(id, bytes(10)))).toMatchObject(OVER);
  const [, set] = await own.all("audit.list", { action: "ORGANIZATION_UPDATED" });
  expect(set.details).toMatchObject({ old: { storageQuota: null }, new: { storageQuota: 5000 } });
  expect(await filesOf(clerk, id)).toHaveLength(1);
});

test("the upgrade charges earlier files as they would be charged today, also when it is run twice", async () => {
  const [left, joined] = [await party(), await party()];
  await left.clerk.upload(left.id, bytes(100));
  await admin.upload(left.id, bytes(20));
  await admin.mutate("users.update", { username: left.clerk.username, organization: joined.code });
  const sums = () => site.sql("select * from storage_use where bytes > 0 order by organization_id");
  const kept = await sums();
  await site.arrange("update files set charged_to = null");
  await site.sql("delete from storage_use");
  const changes = knownMigrations()[8].sql.filter((statement) => /^(UPDATE|INSERT)/m.test(statement));
  for (const statement of changes.flatMap((each) => [each, each])) await site.sql(statement);
  expect(await sums()).toEqual(kept);
  expect(await storageOf(left.code)).toMatchObject({ stored: 120 });
});
