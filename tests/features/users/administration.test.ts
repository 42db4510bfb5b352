import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { nameHash } from "@/server/features/auth/sign-in-limits";
import { systemContext } from "@/server/guard/context";
import { readTable } from "@/server/platform/tables/read-table";
import { recordsOf } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { addDocument } from "@/tests/support/files";
import { tokenOf } from "@/tests/support/mailbox";
import { addPerson, atContract, atOrganization, atProject, GLOBAL, inDays, sessionOf } from "@/tests/support/people";
import { reasonOf } from "@/tests/support/refusals";
import { ADMIN, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const CON1 = atOrganization("CON1");

let site;
let admin;
let orgAdmin;
let contractAdmin;
let rival;
beforeAll(async () => {
  site = await startSite();
  admin = await sessionOf(site);
  await layOutProject(admin);
  orgAdmin = await addPerson(site, "CON1", [["Org Admin", CON1]], "con1.admin");
  contractAdmin = await addPerson(site, "CONS", [["Contract Admin", atContract("C1")]], "c1.admin");
  rival = await addPerson(site, "CON2", [["Editor", atContract("C2")]], "rival");
});
afterAll(() => site.stop());

const person = (organization, ...grants) => addPerson(site, organization, grants);
const listOf = async (client, path, key, input) => (await client.all(path, input)).map((item) => item[key]);

describe("places", () => {
  test("a contractor knows its own contract, and who takes part in it", async () => {
    expect(await listOf(orgAdmin, "contracts.list", "code")).toEqual(["C1"]);
    expect(await listOf(orgAdmin, "organizations.list", "code")).toEqual(["CON1", "CONS", "OWNER"]);
    const edit = (code) => refusal(orgAdmin.mutate("contracts.update", { project: "PORT3", code, name: "Mine" }));
    expect((await edit("C1")).reason).toBe("FORBIDDEN");
    expect((await edit("C2")).text).toBe((await edit("C9")).text.replace("C9", "C2"));
  });

  test("an edit keeps what it leaves out, and records old and new", async () => {
    const named = { project: "PORT3", code: "C3" };
    await admin.mutate("contracts.create", { ...named, name: "Dredging", parties: ["OWNER"] });
    await admin.mutate("contracts.update", { ...named, parties: ["OWNER", "cons"] });
    await admin.mutate("contracts.update", { ...named, name: "Reclamation" });
    expect(await admin.all("contracts.list", named)).toMatchObject([
      { name: "Reclamation", parties: ["CONS", "OWNER"] },
    ]);
    expect(
      await listOf(admin, "audit.list", "details", { entityId: "PORT3/C3", action: "CONTRACT_UPDATED" }),
    ).toMatchObject([
      { old: { name: "Dredging" }, new: { name: "Reclamation" } },
      { old: { parties: ["OWNER"] }, new: { parties: ["CONS", "OWNER"] } },
    ]);
  });

  test.each(["projects", "contracts"])(
    "what is archived among %s stays readable and takes nothing new",
    async (kind) => {
      const project = `OLD-${kind}`;
      const contract = { project, code: "K" };
      await admin.mutate("projects.create", { code: project, name: "Old", owner: "OWNER" });
      await admin.mutate("contracts.create", { ...contract, name: "Old", parties: ["OWNER"] });
      const id = await addDocument(admin, { project, contract: "K" });
      const archive = (archived) =>
        admin.mutate(`${kind}.update`, { ...(kind === "projects" ? { code: project } : contract), archived });
      const additions = [
        () => addDocument(admin, { project, contract: "K" }),
        () => admin.mutate("documents.update", { id, version: 1, title: "New" }),
        () => admin.upload(id, "drawing"),
        () => admin.mutate("contracts.update", { ...contract, parties: ["OWNER", "CONS"] }),
      ];
      if (kind === "projects")
        additions.push(() => admin.mutate("contracts.create", { project, code: "L", name: "L", parties: [] }));
      await archive(true);
      for (const add of additions) expect(await reasonOf(add())).toBe("ARCHIVED");
      const reader = await person("OWNER", ["Viewer", atContract("K", project)]);
      expect(await reader.query("documents.get", { id })).toMatchObject({ title: "Quay wall" });
      await archive(false);
      for (const add of additions) await add();
    },
  );

  test("an archived organization gets no user, project, contract or document of its own", async () => {
    await admin.mutate("organizations.create", { code: "GONE", name: "Gone" });
    await admin.mutate("organizations.update", { code: "GONE", archived: true });
    for (const [path, input] of [
      ["users.create", { username: "late", name: "Late", organization: "GONE" }],
      ["projects.create", { code: "LATE", name: "Late", owner: "GONE" }],
      ["contracts.create", { project: "PORT3", code: "LATE", name: "Late", parties: ["GONE"] }],
      ["documents.create", { project: "PORT3", number: "LATE", title: "Late", originator: "GONE" }],
    ])
      expect(await reasonOf(admin.mutate(path, input)), path).toBe("ARCHIVED");
  });
});

describe("users", () => {
  const STOPPING = [
    ["unlock"],
    ["forcePasswordChange"],
    ["endSessions"],
    ["update", { name: "Renamed" }],
    ["setActive", { active: false }],
  ];

  test("search finds part of a name or a whole email address, and takes % as text", async () => {
    await admin.mutate("users.create", {
      username: "somsak",
      name: "สมศักดิ์ 100%",
      organization: "CON2",
      email: "S@example.com",
    });
    const found = (client, input) => listOf(client, "users.list", "username", input);
    for (const query of ["OMSA", "ศักดิ์", "%", "s@EXAMPLE.com"]) {
      expect(await found(admin, { query }), query).toEqual(["somsak"]);
      expect(await found(orgAdmin, { query }), query).toEqual([]);
    }
    expect(await found(admin, { organization: "CON2", limit: 1 })).toEqual(["rival", "somsak"]);
    expect(await found(orgAdmin, { organization: "CON2" })).toEqual([]);
  });

  test("SQL in a name, a filter or a search is only text", async () => {
    for (const [index, text] of ["x' or '1'='1", 'x" or ""="', "x\\' or 1=1 -- y", "x') union select 1 #"].entries()) {
      const username = `quoted${index}`;
      await admin.mutate("users.create", { username, name: text, organization: "CONS" });
      expect(await listOf(admin, "users.list", "name", { query: text })).toEqual([text]);
      expect(await admin.all("audit.list", { username: text })).toEqual([]);
      expect(await admin.all("documents.list", { query: text })).toEqual([]);
      expect(await reasonOf(admin.query("users.get", { username: text }))).toBe("UNKNOWN_NAME");
    }
  });

  test("to an Org Admin, another organization's user does not exist", async () => {
    expect(new Set(await listOf(orgAdmin, "users.list", "organization"))).toEqual(new Set(["CON1"]));
    for (const username of ["rival", "admin", "nobody"]) {
      expect(await reasonOf(orgAdmin.query("users.get", { username }))).toBe("UNKNOWN_NAME");
      for (const [path, more] of [...STOPPING, ["issueLink"], ["endSession", { id: rival.sessionId }]])
        expect(await reasonOf(orgAdmin.mutate(`users.${path}`, { username, ...more })), path).toBe("UNKNOWN_NAME");
    }
  });

  test("an Org Admin can shut out an employee whom others gave a role, and learns of no unknown place", async () => {
    const employee = await person("CON1", ["Editor", atContract("C1")], ["Org Admin", atContract("C2")]);
    const { username } = employee;
    expect(await orgAdmin.query("users.get", { username })).toMatchObject({
      manageable: true,
      outranked: false,
      grants: [{ scope: atContract("C1"), revocable: true }],
      otherGrants: 1,
      otherGrantIds: [employee.grantIds[1]],
      sessions: [{ id: employee.sessionId }],
    });
    await orgAdmin.mutate("access.revoke", { id: employee.grantIds[0] });
    expect((await refusal(orgAdmin.mutate("users.issueLink", { username }))).text).not.toContain("C2");
    for (const [path, more] of STOPPING) await orgAdmin.mutate(`users.${path}`, { username, ...more });
    expect(await admin.query("users.get", { username })).toMatchObject({ active: false, name: "Renamed" });
  });

  test("a higher administrator can only be looked at", async () => {
    await admin.mutate("roles.create", { name: "Help desk", permissions: ["user.manage"] });
    for (const [caller, target] of [
      [orgAdmin, await person("CON1", ["Superadmin", GLOBAL, inDays(site, 1)])],
      [await person("CON1", ["Help desk", CON1]), orgAdmin],
    ]) {
      const { username, sessionId } = target;
      expect(await caller.query("users.get", { username })).toMatchObject({ manageable: false, sessions: [] });
      for (const [path, more] of [...STOPPING, ["endSession", { id: sessionId }]])
        expect(await reasonOf(caller.mutate(`users.${path}`, { username, ...more })), path).toBe("EXCEEDS_OWN_RIGHTS");
    }
  });

  test("unlocking lifts the delay after many failures", async () => {
    const { username } = await person("CON1");
    await site.sql("insert into sign_in_failures (name_hash, failures, last_failed_at) values (?, 30, ?)", [
      nameHash(systemContext(site.runtime), username),
      site.now(),
    ]);
    expect(await reasonOf(site.anonymous.signIn(username, ADMIN.password))).toBe("RATE_LIMITED");
    expect(await orgAdmin.query("users.get", { username })).toMatchObject({ locked: true });
    await orgAdmin.mutate("users.unlock", { username });
    expect(await orgAdmin.query("users.get", { username })).toMatchObject({ locked: false });
    await site.anonymous.signIn(username, ADMIN.password);
  });

  test("a forced change stops an open session until the password is changed", async () => {
    const user = await person("CON1", ["Viewer", CON1]);
    await orgAdmin.mutate("users.forcePasswordChange", { username: user.username });
    expect(await reasonOf(user.query("documents.list"))).toBe("PASSWORD_CHANGE_REQUIRED");
    await user.mutate("auth.changePassword", { currentPassword: ADMIN.password, newPassword: PASSWORD });
    await user.query("documents.list");
  });

  test("one session is ended, or all, and never another user's by its id", async () => {
    const first = await person("CON1");
    const { username } = first;
    const second = await sessionOf(site, username);
    expect(await reasonOf(orgAdmin.mutate("users.endSession", { username, id: rival.sessionId }))).toBe("NOT_FOUND");
    await orgAdmin.mutate("users.endSession", { username, id: first.sessionId });
    expect(await reasonOf(first.query("auth.me"))).toBe("SESSION_ENDED");
    await second.query("auth.me");
    await orgAdmin.mutate("users.endSessions", { username });
    expect(await reasonOf(second.query("auth.me"))).toBe("SESSION_ENDED");
  });

  test("without mail a link is shown, stored only as a hash, and replaced by the next", async () => {
    const { username } = await person("CON1");
    const describeLink = ({ url }) => site.anonymous.mutate("auth.link.describe", { token: tokenOf(url) });
    const first = await orgAdmin.mutate("users.issueLink", { username });
    const second = await orgAdmin.mutate("users.issueLink", { username });
    expect(second.mailed).toBe(false);
    expect(await reasonOf(describeLink(first))).toBe("LINK_INVALID");
    expect(await describeLink(second)).toEqual({ purpose: "reset", username });
    const stored = [await site.sql("select * from links"), await site.sql("select * from audit_logs"), site.logLines];
    expect(JSON.stringify(stored)).not.toContain(tokenOf(second.url));
  });
});

describe("explanations", () => {
  test("explain names the grant and the way, or the barrier", async () => {
    const user = await person("CON1", ["Editor", CON1]);
    const explain = async (more) =>
      admin.query("access.explain", { username: user.username, documentId: await addDocument(admin, more) });
    expect(await explain({ recipients: ["CON1"] })).toMatchObject({
      permissions: ["document.read", "document.download"],
      grants: [{ id: user.grantIds[0], role: "Editor", scope: CON1, via: "recipient" }],
    });
    expect(await explain({ recipients: ["CON1"], internal: true })).toEqual({
      permissions: [],
      grants: [],
      barrier: "internal",
      notOriginator: false,
      seesDrafts: false,
    });
  });

  test("a reader gets counts, an administrator names, and a competitor nothing", async () => {
    const documentId = await addDocument(admin, { contract: "C1" });
    const reader = await person("CON1", ["Viewer", atContract("C1")]);
    const [narrow, wide] = await Promise.all(
      [reader, contractAdmin].map((client) => client.query("access.whoCanSee", { documentId })),
    );
    expect(narrow.organizations).toContainEqual({ organization: "CONS", people: 1 });
    expect(narrow.grants.map(({ username }) => username)).toEqual([reader.username]);
    expect(wide.grants.map(({ username }) => username)).toEqual(
      expect.arrayContaining(["admin", "c1.admin", reader.username]),
    );

    const explain = (client, username) => client.query("access.explain", { username, documentId });
    expect((await explain(contractAdmin, reader.username)).permissions).toContain("document.read");
    expect(await reasonOf(explain(reader, "c1.admin"))).toBe("UNKNOWN_NAME");
    expect(await reasonOf(explain(contractAdmin, "rival"))).toBe("UNKNOWN_NAME");
    expect(await reasonOf(explain(rival, "rival"))).toBe("NOT_FOUND");
    expect(await reasonOf(rival.query("access.whoCanSee", { documentId }))).toBe("NOT_FOUND");
  });

  test("a contract's picker offers the users of its parties only", async () => {
    const offered = await listOf(contractAdmin, "access.candidates", "organization", { scope: atContract("C1") });
    expect(new Set(offered)).toEqual(new Set(["OWNER", "CONS", "CON1"]));
  });
});

describe("the review", () => {
  const scope = atContract("R1", "REV");
  const exported = (client, query) =>
    client.fetch(`/api/exports/access-review?${new URLSearchParams({ ...scope, ...query })}`);
  let reviewer;
  beforeAll(async () => {
    await admin.mutate("organizations.create", { code: "SUB", name: "Sub" });
    await admin.mutate("projects.create", { code: "REV", name: "Reviewed", owner: "OWNER" });
    for (const code of ["R1", "R2"])
      await admin.mutate("contracts.create", { project: "REV", code, name: code, parties: ["SUB"] });
    reviewer = await addPerson(site, "SUB", [["Contract Admin", scope]], "r.reviewer");
    for (const [username, ...grant] of [
      ["r.beside", "Viewer", atContract("R2", "REV")],
      ["r.disabled", "Viewer", atOrganization("SUB")],
      ["r.dormant", "Viewer", atProject("REV")],
      ["r.expiring", "Editor", scope, inDays(site, 13)],
      ["r.later", "Editor", scope, inDays(site, 15)],
    ])
      await addPerson(site, "SUB", [grant], username);
    await admin.mutate("users.setActive", { username: "r.disabled", active: false });
    await site.arrange(
      "update users set name = '=1+1', last_sign_in_at = now() - interval 92 day where username = 'r.dormant'",
    );
  });
  const rowsOf = async (client, input) =>
    (await client.all("access.review", { scope, limit: 2, ...input }))
      .filter(({ username }) => username.startsWith("r."))
      .map(({ username, relation, flags }) => [username, relation, ...flags].join(" "));

  test("it lists who reaches a scope and how, with flags, and nothing of the contract beside it", async () => {
    const flagged = ["r.disabled party disabled", "r.dormant inherited dormant", "r.expiring here expiring"];
    expect(await rowsOf(reviewer)).toEqual([...flagged, "r.later here", "r.reviewer here"]);
    expect(await rowsOf(reviewer, { flagged: true })).toEqual(flagged);
    expect(await rowsOf(admin, { scope: atProject("REV") })).toContain("r.beside below");
    expect(await reasonOf(rowsOf(reviewer, { scope: atProject("REV") }))).toBe("FORBIDDEN");
  });

  test("its export holds the same rows, keeps a formula as text, and is audited", async () => {
    const usernames = await listOf(reviewer, "access.review", "username", { scope });
    const [header, ...rows] = parse(await (await exported(reviewer, { format: "csv" })).text());
    expect(rows.map(([username]) => username)).toEqual(usernames);
    expect(rows.find(([username]) => username === "r.dormant")[1]).toBe("'=1+1");

    const workbook = Buffer.from(await (await exported(reviewer, { flagged: "true" })).arrayBuffer());
    const table = await readTable(workbook, { username: { headers: [header[0]] } }, { locale: "en", maxRows: 100 });
    expect(table.rows.map(({ cells }) => cells.username)).toEqual(
      await listOf(reviewer, "access.review", "username", { scope, flagged: true }),
    );
    expect(await recordsOf(site, reviewer, "ACCESS_REVIEW_EXPORTED")).toHaveLength(2);
    expect((await exported(reviewer, { contract: "R2" })).status).toBe(404);
    expect((await exported(reviewer, { format: "pdf" })).status).toBe(400);
  });
});
