import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { recordsOf } from "@/tests/support/accounts";
import { addDocument } from "@/tests/support/files";
import { tokenOf } from "@/tests/support/mailbox";
import { addPerson, atContract, atOrganization, atProject, GLOBAL, inDays, sessionOf } from "@/tests/support/people";
import { outcomesOf, reasonOf } from "@/tests/support/refusals";
import { layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const EXCEEDS = "EXCEEDS_OWN_RIGHTS";
const READ = ["document.read"];
const CON1 = atOrganization("CON1");

let site;
let admin;
beforeAll(async () => {
  site = await startSite();
  admin = await sessionOf(site);
  await layOutProject(admin);
});
afterAll(() => site.stop());

const person = (organization, ...grants) => addPerson(site, organization, grants);
const grant = (giver, { username }, role, scope, expiresAt) =>
  giver.mutate("access.grant", { username, role, scope, expiresAt });
const rolesOf = async (client) => (await client.query("auth.me")).roles;
const redeem = (url) => site.anonymous.mutate("auth.link.redeem", { token: tokenOf(url), password: PASSWORD });

describe("by a grant", () => {
  test("a Contract Admin gives what they hold in their contract, and nothing higher, wider or beside", async () => {
    const giver = await person("CON1", ["Contract Admin", atContract("C1")]);
    await grant(giver, await person("CON1"), "Contract Admin", atContract("C1"));
    for (const [role, scope, reason] of [
      ["Project Manager", atContract("C1"), EXCEEDS],
      ["Superadmin", atContract("C1"), EXCEEDS],
      ["Viewer", atContract("C2"), "UNKNOWN_NAME"],
      ["Viewer", atProject(), "FORBIDDEN"],
      ["Viewer", CON1, "FORBIDDEN"],
      ["Viewer", GLOBAL, "FORBIDDEN"],
    ])
      expect(await reasonOf(grant(giver, giver, role, scope)), `${role} at ${scope.level}`).toBe(reason);
    expect(await rolesOf(giver)).toEqual(["Contract Admin"]);
    expect(await recordsOf(site, giver, "ACCESS_DENIED")).toHaveLength(6);
  });

  test("the right to grant in one place does not carry rights held in another", async () => {
    await admin.mutate("roles.create", { name: "Gatekeeper", permissions: ["access.grant"] });
    const giver = await person("CONS", ["Gatekeeper", atContract("C2")], ["Editor", atContract("C1")]);
    expect(await reasonOf(grant(giver, giver, "Viewer", atContract("C2")))).toBe(EXCEEDS);
    expect(await reasonOf(grant(giver, giver, "Viewer", atContract("C1")))).toBe("FORBIDDEN");
  });

  test("a grant cannot outlast the giver's", async () => {
    const until = inDays(site, 10);
    const giver = await person("CON1", ["Contract Admin", atContract("C1"), until]);
    expect(await reasonOf(grant(giver, giver, "Viewer", atContract("C1")))).toBe(EXCEEDS);
    expect(await reasonOf(grant(giver, giver, "Viewer", atContract("C1"), inDays(site, 11)))).toBe(EXCEEDS);
    await grant(giver, giver, "Viewer", atContract("C1"), until);
  });

  test("a competitor's user cannot be picked, and a higher or distant grant cannot be revoked", async () => {
    const giver = await person("CON1", ["Contract Admin", atContract("C1")]);
    const rival = await person("CON2", ["Viewer", atContract("C2")]);
    const higher = await person("OWNER", ["Project Manager", atContract("C1")], ["Viewer", atContract("C1")]);
    const revoke = (id) => giver.mutate("access.revoke", { id });
    expect(await reasonOf(grant(giver, rival, "Viewer", atContract("C1")))).toBe("UNKNOWN_NAME");
    expect(await reasonOf(revoke(rival.grantIds[0]))).toBe("NOT_FOUND");
    expect(await reasonOf(revoke(higher.grantIds[0]))).toBe(EXCEEDS);
    await revoke(higher.grantIds[1]);
    expect(await rolesOf(higher)).toEqual(["Project Manager"]);
  });
});

describe("by a role", () => {
  test("an Org Admin makes and edits only their organization's roles, within their own rights", async () => {
    const keeper = await person("CON1", ["Org Admin", CON1]);
    await admin.mutate("roles.create", { name: "Shared", permissions: READ });
    await admin.mutate("roles.create", { name: "Theirs", permissions: READ, organization: "CON2" });
    await keeper.mutate("roles.create", { name: "Ours", permissions: READ });
    await keeper.mutate("roles.update", { name: "Ours", permissions: [...READ, "document.edit"] });
    for (const [path, input, reason] of [
      ["create", { name: "More", permissions: ["organization.manage"] }, EXCEEDS],
      ["create", { name: "Planted", permissions: READ, organization: "OWNER" }, "FORBIDDEN"],
      ["update", { name: "Ours", permissions: ["organization.manage"] }, EXCEEDS],
      ["update", { name: "Ours", newName: "superadmin", permissions: READ }, "ALREADY_EXISTS"],
      ["update", { name: "Shared", permissions: READ }, "FORBIDDEN"],
      ["update", { name: "Theirs", permissions: READ }, "UNKNOWN_NAME"],
      ["update", { name: "Viewer", permissions: READ }, "BUILT_IN_ROLE"],
      ["delete", { name: "Shared" }, "FORBIDDEN"],
    ])
      expect(await reasonOf(keeper.mutate(`roles.${path}`, input)), `${path} ${input.name}`).toBe(reason);
  });

  test.each([
    ["in another place", () => [undefined, atProject()]],
    ["for longer", () => [inDays(site, 5), CON1]],
  ])("a role that its keeper holds %s cannot be widened", async (name, limits) => {
    const [until, scope] = limits();
    const keeper = await person("CON1", ["Org Admin", CON1, until]);
    await keeper.mutate("roles.create", { name, permissions: READ });
    const { id } = await grant(admin, keeper, name, scope);
    const widen = () => keeper.mutate("roles.update", { name, permissions: [...READ, "document.delete"] });
    expect(await reasonOf(widen())).toBe(EXCEEDS);
    await admin.mutate("access.revoke", { id });
    await widen();
  });
});

test("an import gives its importer nothing that a grant would not", async () => {
  const importer = await person("CON1", ["Org Admin", CON1, inDays(site, 5)]);
  const { username } = importer;
  const post = async (cells) => {
    const body = `username,name,organization,role,project,expires\n${username},Test ${username},CON1,${cells}`;
    return (await importer.fetch("/api/imports/users", { method: "POST", body })).status;
  };
  const tomorrow = inDays(site, 1).slice(0, 10);
  for (const cells of ["Org Admin,,", `Superadmin,,${tomorrow}`, `Viewer,PORT3,${tomorrow}`])
    expect(await post(cells), cells).toBe(422);
  expect(await post(`Viewer,,${tomorrow}`)).toBe(200);
  expect(await rolesOf(importer)).toEqual(["Org Admin", "Viewer"]);
});

describe("by taking over an account", () => {
  const takeovers = (manager, { username }) => [
    () => manager.mutate("users.issueLink", { username }),
    () => manager.mutate("users.update", { username, email: "mine@example.com" }),
    () => manager.mutate("users.setActive", { username, active: true }),
  ];

  test.each([
    ["a global role", ["Auditor", GLOBAL]],
    ["a role in someone else's contract", ["Viewer", atContract("C1")]],
    ["a role that lasts longer", ["Viewer", CON1]],
  ])("no link, new email or enabling for a colleague with %s", async (_, held) => {
    const manager = await person("CON1", ["Org Admin", CON1, inDays(site, 5)]);
    const colleague = await person("CON1", held);
    for (const attempt of takeovers(manager, colleague)) expect(await reasonOf(attempt())).toBe(EXCEEDS);
    await admin.mutate("access.revoke", { id: colleague.grantIds[0] });
    for (const attempt of takeovers(manager, colleague)) await attempt();
  });

  test("an invitation stops while its user holds more than its issuer", async () => {
    const manager = await person("CON1", ["Org Admin", CON1]);
    const invited = { username: "promoted", name: "Promoted", organization: "CON1" };
    const { inviteUrl } = await manager.mutate("users.create", invited);
    const { id, linkSuspended } = await grant(admin, invited, "Viewer", atProject());
    expect(linkSuspended).toBe(true);
    expect(await reasonOf(redeem(inviteUrl))).toBe("LINK_OUTRANKED");
    await admin.mutate("access.revoke", { id });
    await redeem(inviteUrl);
  });

  test.each([
    ["loses their role", ({ grantIds }) => admin.mutate("access.revoke", { id: grantIds[0] })],
    ["is disabled", ({ username }) => admin.mutate("users.setActive", { username, active: false })],
  ])("a reset link stops when its issuer %s", async (_, demote) => {
    const manager = await person("CON1", ["Org Admin", CON1]);
    const { url } = await manager.mutate("users.issueLink", { username: (await person("CON1")).username });
    await demote(manager);
    expect(await reasonOf(redeem(url))).toBe("LINK_OUTRANKED");
  });

  test("an administrator of two organizations gets no account in the other, which would see its internal documents", async () => {
    const manager = await person("CON1", ["Org Admin", CON1], ["Org Admin", atOrganization("CON2")]);
    const other = await person("CON2");
    const puppet = { username: "puppet", name: "Puppet", organization: "CON2" };
    expect(await reasonOf(manager.mutate("users.create", puppet))).toBe(EXCEEDS);
    for (const attempt of takeovers(manager, other)) expect(await reasonOf(attempt())).toBe(EXCEEDS);
    for (const { username } of [manager, await person("CON1")])
      expect(await reasonOf(manager.mutate("users.update", { username, organization: "CON2" }))).toBe(EXCEEDS);
  });
});

describe("by moving something", () => {
  const move = (client, id, changes) => client.mutate("documents.update", { id, version: 1, ...changes });

  test("an Org Admin cannot move themselves to the owner", async () => {
    const manager = await person("CON1", ["Org Admin", CON1]);
    const moving = manager.mutate("users.update", { username: manager.username, organization: "OWNER" });
    expect(await reasonOf(moving)).toBe("FORBIDDEN");
  });

  test("a moved user keeps only global grants, and no link", async () => {
    const user = await person("CON1", ["Editor", CON1], ["Viewer", atContract("C1")], ["Auditor", GLOBAL]);
    const { url } = await admin.mutate("users.issueLink", { username: user.username });
    await admin.mutate("users.update", { username: user.username, organization: "CON2" });
    expect(await (await sessionOf(site, user.username)).query("auth.me")).toMatchObject({ roles: ["Auditor"] });
    expect(await reasonOf(redeem(url))).toBe("LINK_INVALID");
  });

  test("a document goes neither where its editor holds more, nor where they may not file", async () => {
    const id = await addDocument(admin, { contract: "C1", originator: "CONS" });
    const stronger = await person("CONS", ["Editor", atContract("C1")], ["Document Control", atContract("C2")]);
    const weaker = await person("CONS", ["Editor", atContract("C1")], ["Viewer", atContract("C2")]);
    expect(await reasonOf(move(stronger, id, { contract: "C2" }))).toBe(EXCEEDS);
    expect(await reasonOf(move(weaker, id, { contract: "C2" }))).toBe("CANNOT_FILE_HERE");
    await move(await person("CONS", ["Editor", atProject()]), id, { contract: "C2" });
  });

  test("an editor cannot keep a document past their grant, claim it, or hide it from its originator", async () => {
    const id = await addDocument(admin, { contract: "C1", originator: "CONS" });
    await admin.mutate("roles.create", {
      name: "Registrar",
      permissions: ["document.read", "document.edit", "document.create", "document.download", "document.editOthers"],
    });
    const editor = await person("CON1", ["Registrar", atContract("C1"), inDays(site, 5)], ["Viewer", CON1]);
    expect(await reasonOf(move(editor, id, { recipients: ["CON1"] }))).toBe(EXCEEDS);
    expect(await reasonOf(move(editor, id, { originator: "CON1" }))).toBe("FORBIDDEN");
    expect(await reasonOf(move(editor, id, { internal: true }))).toBe(EXCEEDS);
    await move(editor, id, { recipients: ["OWNER"] });
  });

  test("only full and lasting global rights change a project's owner", async () => {
    await admin.mutate("projects.create", { code: "SOLD", name: "Sold", owner: "OWNER" });
    const id = await addDocument(admin, { project: "SOLD", originator: "CONS" });
    const [seller, buyer] = [
      await person("OWNER", ["Viewer", atOrganization("OWNER")]),
      await person("CON1", ["Viewer", CON1]),
    ];
    const sell = (client) => client.mutate("projects.update", { code: "SOLD", owner: "CON1" });
    for (const held of [
      [
        ["Project Manager", atProject("SOLD")],
        ["Org Admin", CON1],
      ],
      [["Org Admin", GLOBAL]],
      [["Superadmin", GLOBAL, inDays(site, 5)]],
    ])
      expect(await reasonOf(sell(await person("CON1", ...held)))).toBe(EXCEEDS);
    await sell(admin);
    const reads = [seller, buyer].map((client) => client.query("documents.get", { id }));
    expect(await outcomesOf(reads)).toEqual(["NOT_FOUND", "done"]);
  });

  test("a contract's manager cannot add a party, which could then file in the whole project", async () => {
    const manager = await person("CON1", ["Project Manager", atContract("C1")]);
    const changes = { project: "PORT3", code: "C1", parties: ["OWNER", "CONS", "CON1"] };
    await manager.mutate("contracts.update", changes);
    changes.parties.push("CON2");
    expect(await reasonOf(manager.mutate("contracts.update", changes))).toBe(EXCEEDS);
  });
});

describe("with requests at once", () => {
  const times = (count, call) => outcomesOf(Array.from({ length: count }, (_, index) => call(index)));

  test("of two administrators who revoke each other, one remains", async () => {
    for (let round = 0; round < 5; round++) {
      const pair = [];
      for (const _ of [0, 1]) pair.push(await person("CON1", ["Contract Admin", atContract("C1")]));
      await times(2, (index) => pair[index].mutate("access.revoke", { id: pair[1 - index].grantIds[0] }));
      expect((await Promise.all(pair.map(rolesOf))).flat()).toEqual(["Contract Admin"]);
    }
  });

  test("a grant is made once, and a username is taken once", async () => {
    const user = await person("CON1");
    const made = await Promise.all([1, 2, 3, 4].map(() => grant(admin, user, "Viewer", CON1)));
    expect(new Set(made.map(({ id }) => id)).size).toBe(1);
    const twin = { username: "twin", name: "Twin", organization: "CON1" };
    expect((await times(3, () => admin.mutate("users.create", twin))).sort()).toEqual([
      "ALREADY_EXISTS",
      "ALREADY_EXISTS",
      "done",
    ]);
  });

  test("a link sets one password", async () => {
    const { inviteUrl } = await admin.mutate("users.create", { username: "once", name: "Once", organization: "CON1" });
    expect((await times(2, () => redeem(inviteUrl))).sort()).toEqual(["LINK_INVALID", "done"]);
  });

  test("a role is either deleted or granted", async () => {
    const giver = await person("CON1", ["Contract Admin", atContract("C1")]);
    for (let round = 0; round < 5; round++) {
      const name = `Racing ${round}`;
      await admin.mutate("roles.create", { name, permissions: READ });
      const outcomes = await outcomesOf([
        grant(giver, giver, name, atContract("C1")),
        admin.mutate("roles.delete", { name }),
      ]);
      expect([
        ["done", "ROLE_IN_USE"],
        ["UNKNOWN_NAME", "done"],
      ]).toContainEqual(outcomes);
    }
  });

  // Last, because it takes the first administrator's role away.
  test("one active, unexpiring Superadmin with a password remains", async () => {
    const [{ id }] = (await admin.query("users.get", { username: "admin" })).grants;
    await person(null, ["Superadmin", GLOBAL, inDays(site, 5)]);
    await admin.mutate("users.create", { username: "heir", name: "Heir", organization: "OWNER" });
    await grant(admin, { username: "heir" }, "Superadmin", GLOBAL);
    expect(await reasonOf(admin.mutate("access.revoke", { id }))).toBe("LAST_SUPERADMIN");
    expect(await reasonOf(admin.mutate("users.setActive", { username: "admin", active: false }))).toBe(
      "LAST_SUPERADMIN",
    );

    const all = [Object.assign(admin, { grantIds: [id] })];
    for (let index = 0; index < 7; index++) all.push(await person(null, ["Superadmin", GLOBAL]));
    const outcomes = await times(all.length, (index) => {
      const { mutate, username, grantIds } = all[index];
      return index % 2
        ? mutate("access.revoke", { id: grantIds[0] })
        : mutate("users.setActive", { username, active: false });
    });
    expect(outcomes.sort()).toEqual(["LAST_SUPERADMIN", ...Array(7).fill("done")]);
  });
});
