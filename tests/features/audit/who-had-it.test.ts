import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { subscribe } from "@/tests/support/audit";
import { refusal } from "@/tests/support/client";
import { edit, fileLetter, gatherParties, send } from "@/tests/support/parties";
import { addPerson, atContract, atOrganization, atProject } from "@/tests/support/people";
import { startSite } from "@/tests/support/site";

let site, admin, consViewer, con1, con1Admin, con2, con2Admin, owner, auditor;
beforeAll(async () => {
  site = await startSite();
  ({ admin, consViewer, con1, con1Admin, con2, con2Admin, owner } = await gatherParties(site));
  auditor = await addPerson(site, "OWNER", [["Auditor", atProject()]]);
});
afterAll(() => site.stop());

const usernames = (records) => records.map(({ username }) => username);
const downloaders = async (reader, filter) =>
  usernames(await reader.all("audit.list", { action: "FILE_DOWNLOADED", limit: 1, ...filter }));

async function reader(organization, name, scope = atContract("C1")) {
  const person = await addPerson(site, organization, [["Viewer", scope]]);
  await admin.mutate("users.update", { username: person.username, name });
  return person;
}

describe("a document's number", () => {
  test("finds the downloads of its files in any case, as its id does, and no other's", async () => {
    const [{ id, number, files }, other] = [await fileLetter(con1), await fileLetter(con1)];
    await consViewer.download(files.A.id);
    await owner.download(other.files.A.id);
    for (const filter of [{ documentNumber: ` ${number.toLowerCase()}` }, { documentNumber: id }, { entityId: id }])
      expect(await downloaders(auditor, filter)).toEqual([consViewer.username]);
    for (const documentNumber of [number, id, "LET-%"])
      expect(await downloaders(con2Admin, { documentNumber })).toEqual([]);
  });

  test("finds it under each number that it had, and after a purge beside the number's next holder", async () => {
    const { id, number, files } = await fileLetter(con1);
    await consViewer.download(files.A.id);
    await edit(con1, id, { number: "NEW-1" });
    await owner.download(files.A.id);
    await con1.mutate("documents.trash", { id });
    await con1.mutate("documents.purge", { id });
    const both = usernames([owner, consViewer]);
    expect(await downloaders(auditor, { documentNumber: number })).toEqual(both);
    await con1.download((await fileLetter(con1, { number: "NEW-1" })).files.A.id);
    expect(await downloaders(auditor, { documentNumber: "NEW-1" })).toEqual([con1.username, ...both]);
  });

  test("is found from before the upgrade too", async () => {
    const { id, number, files } = await fileLetter(con1);
    await owner.download(files.A.id);
    await edit(con1, id, { number: "NEW-2" });
    await site.sql("delete from former_numbers");
    const { entries } = JSON.parse(readFileSync("db/migrations/meta/_journal.json", "utf8"));
    const statements = entries.flatMap(({ tag }) =>
      readFileSync(`db/migrations/${tag}.sql`, "utf8").split("--> statement-breakpoint"),
    );
    await site.sql(statements.find((statement) => statement.includes("INTO `former_numbers`")));
    expect(await downloaders(auditor, { documentNumber: number })).toEqual([owner.username]);
  });

  test("that was given or dropped out of an auditor's sight finds them nothing", async () => {
    const { id, number, files } = await fileLetter(con1, { number: "SECRET-1", internal: true });
    await edit(con1, id, { number: "OPEN-1" });
    await edit(con1, id, { internal: false });
    await owner.download(files.A.id);
    await edit(con1, id, { number: "SECRET-2", internal: true });
    expect(await downloaders(auditor, { documentNumber: "OPEN-1" })).toEqual([owner.username]);
    for (const documentNumber of [number, "SECRET-2"]) {
      expect(await auditor.all("audit.list", { documentNumber })).toEqual([]);
      expect(await downloaders(con1Admin, { documentNumber })).toEqual([owner.username]);
    }
  });

  test("finds downloads through a transmittal, for a recipient only under the number that was sent", async () => {
    const [first, letter] = [await fileLetter(con1), await fileLetter(con1)];
    const clerk = await reader("CONS", "Clerk", atOrganization("CONS"));
    const consAuditor = await addPerson(site, "CONS", [["Auditor", atOrganization("CONS")]]);
    await send(con1, [first, letter], { to: ["CONS"] });
    await edit(con1, letter.id, { number: "LATER-1" });
    await clerk.download(letter.files.A.id);
    for (const [who, documentNumber, found] of [
      [consAuditor, letter.number, [clerk]],
      [consAuditor, first.number, []],
      [consAuditor, "LATER-1", []],
      [con1Admin, "LATER-1", [clerk]],
      [auditor, letter.number, []],
      [con2Admin, letter.number, []],
    ])
      expect(await downloaders(who, { documentNumber }), documentNumber).toEqual(usernames(found));
  });

  test("narrows the live stream, though the document comes later, and the exports", async () => {
    const filters = { documentNumber: "LIVE-1", organization: "CONS" };
    const [stream, rivals] = [
      await subscribe(auditor, "audit.live", filters),
      await subscribe(con2Admin, "audit.live", filters),
    ];
    await Promise.all([stream.listening, rivals.listening]);
    const [{ files }, other] = [await fileLetter(con1, { number: "LIVE-1" }), await fileLetter(con1)];
    await consViewer.download(other.files.A.id);
    await owner.download(files.A.id);
    await consViewer.download(files.A.id);
    await vi.waitUntil(() => stream.batches.length > 1, { timeout: 10_000 });
    expect(stream.batches.flat()).toMatchObject([{ username: consViewer.username, details: { number: "LIVE-1" } }]);
    expect(rivals.batches.flat()).toEqual([]);
    for (const each of [stream, rivals]) each.leave();
    for (const format of ["csv", "signed"]) {
      const exported = async (who) =>
        (await who.fetch(`/api/exports/audit?${new URLSearchParams({ ...filters, format })}`)).text();
      expect((await exported(auditor)).match(/FILE_[A-Z]+ED/g)).toEqual(["FILE_DOWNLOADED"]);
      expect(await exported(con2Admin)).not.toContain("FILE_DOWNLOADED");
    }
    expect(JSON.stringify(await admin.all("audit.list", { action: "AUDIT_EXPORTED" }))).not.toContain("LIVE-1");
  });
});

describe("people and their organizations", () => {
  const offered = async (who, query) => (await who.query("audit.people", { query })).map(({ name }) => name);

  test("the picker offers those who acted in the auditor's records, by any words of a name", async () => {
    const { files } = await fileLetter(con1);
    const acted = await reader("CONS", "Anan Middle Wongsa");
    await reader("CONS", "Anan Idle Wongsa");
    await acted.download(files.A.id);
    for (const query of ["wongsa  anan", "ongs", acted.username])
      expect(await offered(auditor, query)).toEqual(["Anan Middle Wongsa"]);
    expect(await offered(auditor, "%%")).toEqual([]);
    expect(await offered(con2Admin, "Anan")).toEqual([]);
    expect((await refusal(con1.query("audit.people", { query: "Anan" }))).status).toBe(403);
    expect((await refusal(auditor.query("audit.people", { query: "A" }))).status).toBe(400);
  });

  test("someone of an organization that the auditor does not know stays a bare username", async () => {
    const { id, number } = await fileLetter(con1);
    await refusal(con2.query("documents.get", { id }));
    const tries = (who, more) => who.all("audit.list", { documentNumber: number, outcome: "refusal", ...more });
    expect(await tries(con1Admin)).toMatchObject([{ username: con2.username, name: null, organization: null }]);
    for (const organization of ["CON2", "NOWHERE"]) expect(await tries(con1Admin, { organization })).toEqual([]);
    expect(await offered(con1Admin, con2.username)).toEqual([]);
    expect(await tries(auditor, { organization: "con2" })).toMatchObject([
      { name: `Test ${con2.username}`, organization: "CON2" },
    ]);
  });

  test("a record stays with the employer of its time, and tells nobody of a later one", async () => {
    const { number, files } = await fileLetter(con1);
    const mover = await reader("CON1", "Mali Mover");
    await mover.download(files.A.id);
    await con1.download(files.A.id);
    await admin.mutate("users.update", { username: mover.username, organization: "CONS" });
    const at = (organization) => downloaders(auditor, { documentNumber: number, organization });
    expect([await at("CON1"), await at("CONS")]).toEqual([usernames([con1, mover]), []]);
    expect(await auditor.query("audit.people", { query: "Mali" })).toEqual([
      { username: mover.username, name: "Mali Mover", organization: "CON1" },
    ]);
  });

  test("the filter by organization gives just the records that name it, whoever reads and however it pages", async () => {
    for (const who of [admin, auditor, con1Admin, con2Admin])
      for (const filter of [{}, { outcome: "refusal" }]) {
        const all = await who.all("audit.list", { ...filter, limit: 200 });
        for (const organization of ["CON1", "CON2", "CONS"])
          expect(await who.all("audit.list", { ...filter, organization, limit: 9 })).toEqual(
            all.filter((record) => record.organization === organization),
          );
      }
  });
});

test("a project's auditor gets the charts that a project can fill, and the bare time of the last verification", async () => {
  expect((await auditor.query("audit.overview")).series).toEqual(["refusals", "downloads"]);
  for (const who of [admin, con1Admin]) expect((await who.query("audit.overview")).series).toHaveLength(4);
  await site.sql("update audit_logs set username = 'someone' where id = 1");
  await admin.mutate("audit.verify");
  expect(await auditor.query("audit.lastVerified")).toEqual({ ok: false, time: expect.any(String) });
  expect((await refusal(con1.query("audit.lastVerified"))).status).toBe(403);
});

test("alerts are counted in the reader's scope, routine grants apart, and keep the note that closed them", async () => {
  const open = async (who) => (await who.query("alerts.count")).routine;
  await addPerson(site, "OWNER", [["Auditor", { level: "global" }]]);
  const { username } = await addPerson(site, "CON2", [["Auditor", atOrganization("CON2")]]);
  const alert = await vi.waitUntil(
    async () => (await con2Admin.all("alerts.list", { routine: true })).find((each) => each.username === username),
    { timeout: 10_000 },
  );
  expect(await admin.all("alerts.list", { routine: false })).toContainEqual(
    expect.objectContaining({ rule: "privileged-grant", routine: false }),
  );
  expect([await open(con2Admin), await open(con1Admin)]).toEqual([2, 1]);
  const { id } = alert;
  expect((await refusal(con1Admin.mutate("alerts.acknowledge", { id, note: "Mine" }))).status).toBe(404);
  expect((await refusal(con2Admin.mutate("alerts.acknowledge", { id, note: "x".repeat(501) }))).status).toBe(400);
  for (const note of ["Our new auditor", "Too late"]) await con2Admin.mutate("alerts.acknowledge", { id, note });
  const note = "Our new auditor";
  expect(await open(con2Admin)).toBe(1);
  expect(await con2Admin.all("alerts.list", { acknowledged: true })).toMatchObject([{ id, note }]);
  expect(await con2Admin.all("audit.list", { action: "ALERT_ACKNOWLEDGED" })).toMatchObject([{ details: { note } }]);
});
