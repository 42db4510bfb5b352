import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addPerson, atContract, atOrganization, GLOBAL, inDays, sessionOf } from "@/tests/support/people";
import { addUser, layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site, admin, boss;
beforeAll(async () => {
  site = await startSite();
  admin = await sessionOf(site);
  await layOutProject(admin);
  boss = await addPerson(site, "CON1", [["Org Admin", atOrganization("CON1")]]);
});
afterAll(() => site.stop());

const invite = (client, username, more) =>
  addUser(client, username, { organization: "CON1", password: undefined, ...more });
const listed = async (client, filter) => (await client.all("users.list", filter)).map(({ username }) => username);

test("a new user gets their role in the same call, and an invitation that works", async () => {
  const scope = atOrganization("CON1");
  const { grantId, inviteUrl } = await invite(boss, "engineer", { role: "Editor", scope });
  expect(await boss.query("users.get", { username: "engineer" })).toMatchObject({
    hasAccess: true,
    grants: [{ id: grantId, role: "Editor", scope }],
  });
  await site.anonymous.mutate("auth.link.redeem", {
    token: new URL(inviteUrl).hash.slice(1),
    password: "Capstan-Rope-88",
  });
  expect(await (await site.anonymous.signIn("engineer", "Capstan-Rope-88")).query("auth.me")).toMatchObject({
    roles: ["Editor"],
  });
});

test.each([
  [{ role: "Editor" }, "INVALID_INPUT"],
  [{ scope: atOrganization("CON1") }, "INVALID_INPUT"],
  [{ expiresAt: "2999-01-01" }, "INVALID_INPUT"],
  [{ role: "Nobody", scope: atOrganization("CON1") }, "UNKNOWN_NAME"],
  [{ role: "Superadmin", scope: atOrganization("CON1") }, "EXCEEDS_OWN_RIGHTS"],
  [{ role: "Viewer", scope: GLOBAL }, "FORBIDDEN"],
  [{ role: "Viewer", scope: atContract("C1") }, "FORBIDDEN"],
  [{ role: "Viewer", scope: atContract("C2") }, "UNKNOWN_NAME"],
  [{ role: "Viewer", scope: atOrganization("CON1"), expiresAt: "2020-01-01" }, "EXPIRY_IN_PAST"],
])("the grant %j is refused with %s, and leaves no user", async (grant, reason) => {
  expect((await refusal(invite(boss, "nobody", grant))).reason).toBe(reason);
  expect(await listed(admin, { query: "nobody" })).toEqual([]);
});

test("managing users gives no right to grant, nor does granting in a place to bring an outsider in", async () => {
  await admin.mutate("roles.create", {
    name: "Personnel",
    permissions: ["user.manage", "document.read", "document.download"],
  });
  const personnel = ["Personnel", atOrganization("CON1")];
  const clerk = await addPerson(site, "CON1", [personnel, ["Contract Admin", atContract("C2")]]);
  expect((await refusal(invite(clerk, "nobody", { role: "Viewer", scope: atOrganization("CON1") }))).status).toBe(403);
  const { fields } = await refusal(invite(clerk, "nobody", { role: "Viewer", scope: atContract("C2") }));
  expect(fields.scope).toContain("has no part in that scope");
  expect(await listed(admin, { query: "nobody" })).toEqual([]);
});

test("a first and a last name find someone without the middle one, in the list and in the picker for grants", async () => {
  await invite(admin, "somchai", { name: "สมชาย Lek Jaidee" });
  await invite(admin, "rival", { name: "สมชาย Yai Jaidee", organization: "CON2" });
  const picked = async (query) =>
    (await boss.all("access.candidates", { scope: atOrganization("CON1"), query })).map(({ username }) => username);
  for (const [query, found] of [
    ["สมชาย Jaidee", ["somchai"]],
    ["jaidee  SOMCH", ["somchai"]],
    ["สมชาย Yai", []],
  ])
    expect([await listed(boss, { query }), await picked(query)]).toEqual([found, found]);
});

test("the list flags those who never had access, and those whose access has expired", async () => {
  await invite(admin, "lack.never");
  await invite(admin, "lack.later", { role: "Viewer", scope: atContract("C1"), expiresAt: inDays(site, 0.001) });
  expect(await listed(boss, { query: "lack", hasAccess: true })).toEqual(["lack.later"]);
  site.advance(120);
  expect(await boss.all("users.list", { query: "lack", hasAccess: false })).toMatchObject([
    { username: "lack.later", hasAccess: false },
    { username: "lack.never", hasAccess: false },
  ]);
});
