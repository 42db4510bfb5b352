import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { edit, fileLetter, gatherParties, recordsAbout } from "@/tests/support/parties";
import { addPerson, atContract, atOrganization, atProject, GLOBAL, inDays, sessionOf } from "@/tests/support/people";
import { startSite } from "@/tests/support/site";

let site, admin, cons, consAdmin, con1Admin, con2Admin;
beforeAll(async () => {
  site = await startSite();
  ({ admin, cons, consAdmin, con1Admin, con2Admin } = await gatherParties(site));
});
afterAll(() => site.stop());

let made = 0;

/** A project of OWNER's with one contract, K, whose parties these are. */
async function newProject(parties) {
  const project = `P${++made}`;
  await admin.mutate("projects.create", { code: project, name: project, owner: "OWNER" });
  await admin.mutate("contracts.create", { project, code: "K", name: "Works", parties });
  return project;
}
const setParties = (client, project, parties) => client.mutate("contracts.update", { project, code: "K", parties });
const grantsOf = async ({ username }) =>
  (await admin.query("users.get", { username })).grants.map(({ scope }) => scope);
const flagged = async (project) =>
  (await admin.all("access.review", { scope: atProject(project), flagged: true })).map(({ username, flags }) => [
    username,
    flags,
  ]);

test("a party that leaves loses its grants there, on the record, and keeps those elsewhere", async () => {
  const project = await newProject(["CONS", "CON1"]);
  const scopes = [atContract("K", project), atProject(project), atContract("C1")];
  const leaver = await addPerson(
    site,
    "CON1",
    scopes.map((scope) => ["Editor", scope]),
  );
  const stayers = [
    await addPerson(site, "CONS", [["Editor", scopes[0]]]),
    await addPerson(site, "OWNER", [["Editor", scopes[0]]]),
  ];
  await setParties(admin, project, ["CONS", "CON2"]);
  const { id } = await fileLetter(con2Admin, { project, contract: "K" });
  expect((await refusal(leaver.query("documents.get", { id }))).status).toBe(404);
  expect(await grantsOf(leaver)).toEqual([atContract("C1")]);
  for (const stayer of stayers) await stayer.query("documents.get", { id });
  expect(await con1Admin.all("audit.list", { entityId: leaver.grantIds[0] })).toMatchObject([
    { action: "ACCESS_REVOKED", details: { cause: "party left" } },
  ]);
});

test("whoever runs one contract cannot strip a party of the project; the review and the doctor flag what stays", async () => {
  const project = await newProject(["CONS", "CON1"]);
  const supervisor = await addPerson(site, "CONS", [
    ["Viewer", atProject(project)],
    ["Viewer", atContract("K", project)],
  ]);
  await setParties(await addPerson(site, "CON1", [["Project Manager", atContract("K", project)]]), project, ["CON1"]);
  expect(await grantsOf(supervisor)).toEqual([atProject(project)]);
  expect(await flagged(project)).toEqual([[supervisor.username, ["outsider"]]]);
  const leavers = async () => (await admin.query("doctor.examine")).findings.find(({ check }) => check === "leavers");
  expect(await leavers()).toMatchObject({ level: "warning", seen: expect.stringContaining(supervisor.username) });
  await admin.mutate("access.revoke", { id: supervisor.grantIds[0] });
  expect((await leavers()).level).toBe("ok");
});

test("a former owner's people lose the project, and its auditors keep the records of its time", async () => {
  const project = await newProject(["CONS"]);
  const manager = await addPerson(site, "OWNER", [["Project Manager", atProject(project)]]);
  const auditor = await addPerson(site, "OWNER", [["Auditor", atOrganization("OWNER")]]);
  const { id } = await fileLetter(consAdmin, { project, contract: "K" });
  await admin.mutate("projects.update", { code: project, owner: "CON2" });
  await edit(consAdmin, id, { title: "Under the new owner" });
  expect(await grantsOf(manager)).toEqual([]);
  expect((await recordsAbout(auditor, id)).map(({ action }) => action)).toEqual(["DOCUMENT_CREATED", "FILE_UPLOADED"]);
});

test("an archived organization's people read on, change nothing in any name, and are flagged", async () => {
  await admin.mutate("organizations.create", { code: "GONE", name: "Gone" });
  const project = await newProject(["CONS", "GONE"]);
  const clerk = await addPerson(site, "GONE", [["Document Control", atContract("K", project)]]);
  const place = { project, contract: "K" };
  const letters = [await fileLetter(clerk, place), await fileLetter(clerk, { ...place, originator: "CONS" })];
  await admin.mutate("organizations.update", { code: "GONE", archived: true });
  for (const { id, files } of letters) {
    await clerk.download(files.A.id);
    for (const attempt of [
      () => edit(clerk, id, { title: "No" }),
      () => clerk.upload(id, "no"),
      () => clerk.mutate("documents.trash", { id }),
    ])
      expect((await refusal(attempt())).reason).toBe("ARCHIVED");
  }
  expect((await refusal(fileLetter(clerk, { ...place, originator: "CONS" }))).reason).toBe("ARCHIVED");
  expect(await flagged(project)).toEqual([[clerk.username, ["archived"]]]);
});

test("a move ends the sessions, tokens and links from the old employer", async () => {
  const mover = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
  const { username } = mover;
  const { token } = await mover.mutate("tokens.create", {
    name: "t",
    permissions: ["document.read"],
    expiresAt: inDays(site, 9),
  });
  const { url } = await admin.mutate("users.issueLink", { username });
  const { id } = await fileLetter(mover);
  await admin.mutate("users.update", { username, organization: "CON2" });
  await admin.mutate("access.grant", { username, role: "Editor", scope: atProject() });
  for (const old of [mover, site.anonymous.with({ authorization: `Bearer ${token}` })])
    expect((await refusal(old.query("documents.list"))).status).toBe(401);
  expect((await refusal(site.anonymous.mutate("auth.link.describe", { token: url.split("#")[1] }))).reason).toBe(
    "LINK_INVALID",
  );
  expect((await refusal((await sessionOf(site, username)).upload(id, "mine?"))).reason).toBe("NOT_ORIGINATOR");
});

test("an employer is told which grant is in its way, and can remove any below global", async () => {
  const staff = await addPerson(site, "CON2", [["Viewer", GLOBAL]]);
  const { username } = staff;
  expect((await refusal(con2Admin.mutate("access.revoke", { id: staff.grantIds[0] }))).status).toBe(404);
  await admin.mutate("access.revoke", { id: staff.grantIds[0] });
  await con1Admin.mutate("projects.create", { code: "TRAP", name: "Trap", owner: "CON1" });
  await con1Admin.mutate("contracts.create", { project: "TRAP", code: "T", name: "Trap", parties: ["CON2"] });
  const { id } = await con1Admin.mutate("access.grant", { username, role: "Viewer", scope: atContract("T", "TRAP") });
  const refused = await refusal(con2Admin.mutate("users.issueLink", { username }));
  expect([refused.reason, refused.text]).toEqual(["EXCEEDS_OWN_RIGHTS", expect.stringContaining("Viewer (TRAP / T)")]);
  expect((await con2Admin.query("users.get", { username })).grants).toMatchObject([{ id, revocable: true }]);
  expect((await refusal(consAdmin.mutate("access.revoke", { id }))).status).toBe(404);
  await con2Admin.mutate("access.revoke", { id });
  await con2Admin.mutate("users.issueLink", { username });
});

test("a role cannot be deleted from under its holders, and a new role of its name gives them nothing", async () => {
  const role = { name: "Checker", permissions: ["document.read"] };
  await admin.mutate("roles.create", role);
  const holder = await addPerson(site, "CON1", [["Checker", atContract("C1"), inDays(site, 5 / 86_400)]]);
  expect((await refusal(admin.mutate("roles.delete", { name: role.name }))).reason).toBe("ROLE_IN_USE");
  site.advance(6);
  await admin.mutate("roles.delete", { name: role.name });
  await admin.mutate("roles.create", role);
  expect((await holder.query("auth.me")).roles).toEqual([]);
});

describe("an answer under way", () => {
  const SIZE = 48 * 2 ** 20;
  let large;
  beforeAll(async () => {
    large = await fileLetter(cons, {}, {});
    large.file = await cons.upload(large.id, Buffer.alloc(SIZE), { name: "large.bin" });
  });

  /** Stops reading, lets something happen, gives the watch its time, and says whether the rest still came. */
  async function survives(path, meanwhile, until) {
    const reader = await addPerson(site, "CON1", [["Viewer", atContract("C1"), until]]);
    const body = (await reader.fetch(path)).body.getReader();
    await body.read();
    await meanwhile(reader);
    await sleep(2000);
    try {
      while (!(await body.read()).done);
      return true;
    } catch {
      return false;
    }
  }
  const download = () => `/api/files/${large.file.id}`;
  const zip = () => `/api/exports/files?documents=${large.id}`;

  test("breaks off when its grant is revoked, its session ends or its account is disabled", async () => {
    const endings = [
      (reader) => admin.mutate("access.revoke", { id: reader.grantIds[0] }),
      (reader) => reader.mutate("auth.logout"),
      ({ username }) => admin.mutate("users.setActive", { username, active: false }),
    ];
    const outcomes = await Promise.all(
      [download(), zip()].flatMap((path) => endings.map((ending) => survives(path, ending))),
    );
    expect(outcomes).toEqual(Array(6).fill(false));
  });

  test("a ZIP and a live stream end when their grant expires", async () => {
    const until = inDays(site, 60 / 86_400);
    const auditor = await addPerson(site, "CON1", [["Auditor", atContract("C1"), until]]);
    const live = (await auditor.fetch("/api/trpc/audit.live")).text();
    expect(await survives(zip(), () => site.advance(61), until)).toBe(false);
    expect(await live).toContain("FORBIDDEN");
  });

  test("breaks off when its file is withdrawn", async () => {
    const { id } = await cons.upload(large.id, Buffer.alloc(SIZE), { name: "wrong.bin" });
    expect(await survives(`/api/files/${id}`, () => cons.mutate("files.withdraw", { id, reason: "Wrong" }))).toBe(
      false,
    );
  });

  test("outlasts a token that merely expires", async () => {
    expect(await survives(download(), () => site.advance(16 * 60))).toBe(true);
  });
});
