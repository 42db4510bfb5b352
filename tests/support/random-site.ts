import fc from "fast-check";
import { BUILT_IN, ON_DOCUMENTS } from "./access-model";
import { addPerson, atContract, atOrganization, atProject, GLOBAL, inDays, sessionOf } from "./people";

const ORGANIZATIONS = ["A", "B", "C", "D"];
const PROJECTS = ["P1", "P2"];
/** Both projects use the same contract codes, so that a code alone settles nothing. */
const CONTRACTS = PROJECTS.flatMap((project) => ["C1", "C2"].map((code) => ({ project, code })));
const CUSTOM = ["Custom 1", "Custom 2"];
/** Ties, and near-ties that only a Thai tone mark or the last of many letters decides. */
const TITLES = ["quay", "QUAY", "ขาว", "ข่าว", "ข้าว", ...["a", "b"].map((last) => "ﬃ".repeat(400) + last)];

const oneOf = (choices) => fc.constantFrom(...choices);
const rarely = (oneIn) => fc.nat(oneIn - 1).map((value) => value === oneIn - 1);
const exactly = (count, item) => fc.array(item, { minLength: count, maxLength: count });
const record = (shape) => fc.record(shape, { noNullPrototype: true });

const organization = oneOf(ORGANIZATIONS);

const document = record({
  project: oneOf(PROJECTS),
  contract: oneOf([null, "C1", "C2"]),
  originator: organization,
  recipients: fc.subarray(ORGANIZATIONS, { maxLength: 2 }),
  internal: rarely(3),
  title: oneOf(TITLES),
  date: oneOf([null, "2025-01-31", "2026-03-01"]),
});

const grant = record({
  role: oneOf([...Object.keys(BUILT_IN), ...CUSTOM]),
  scope: fc.oneof(
    { weight: 1, arbitrary: fc.constant(GLOBAL) },
    { weight: 6, arbitrary: organization.map(atOrganization) },
    { weight: 2, arbitrary: oneOf(PROJECTS).map(atProject) },
    { weight: 4, arbitrary: oneOf(CONTRACTS).map(({ code, project }) => atContract(code, project)) },
  ),
  expiry: oneOf(["never", "never", "future", "past"]),
}).filter(({ role, scope }) => role !== "Superadmin" || scope.level === "global");

const user = record({
  organization: oneOf([...ORGANIZATIONS, ...ORGANIZATIONS, null]),
  active: rarely(10).map((disabled) => !disabled),
  grants: fc.array(grant, { minLength: 1, maxLength: 3 }),
  /** Documents that this user will try to create. */
  drafts: exactly(6, document),
});

const customRole = fc.subarray(ON_DOCUMENTS.slice(1)).map((more) => ["document.read", ...more]);

export const randomSite = fc.noBias(
  record({
    owners: exactly(PROJECTS.length, organization),
    parties: exactly(CONTRACTS.length, fc.subarray(ORGANIZATIONS, { maxLength: 2 })),
    custom: exactly(CUSTOM.length, customRole),
    users: exactly(5, user),
    documents: exactly(8, document),
    filers: exactly(8, oneOf([null, null, ...ORGANIZATIONS])),
  }),
);

/** Leaves the first administrator, the built-in roles and the audit log. */
function empty(site) {
  const whole =
    "document_reads file_texts text_attempts ocr_jobs files revisions document_recipients documents contract_parties contracts projects organizations";
  return site.arrange(`begin not atomic
    set foreign_key_checks = 0;
    ${whole.replace(/\w+/g, "delete from $&;")}
    delete from users where username <> 'admin';
    delete from grants where user_id not in (select id from users);
    delete from roles where not built_in;
  end`);
}

/** Replaces what the site holds with a random site, and returns it as the model wants it. */
export async function buildSite(site, drawn) {
  await empty(site);
  const admin = await sessionOf(site);
  const world = {
    admin,
    projects: PROJECTS.map((code, index) => ({ code, owner: drawn.owners[index] })),
    contracts: CONTRACTS.map((contract, index) => ({ ...contract, parties: drawn.parties[index] })),
    roles: { ...BUILT_IN, ...Object.fromEntries(CUSTOM.map((name, index) => [name, drawn.custom[index]])) },
    users: [],
    documents: [],
  };
  for (const code of ORGANIZATIONS) await admin.mutate("organizations.create", { code, name: code });
  for (const project of world.projects) await admin.mutate("projects.create", { ...project, name: "Port" });
  for (const contract of world.contracts) await admin.mutate("contracts.create", { ...contract, name: "Works" });
  for (const name of CUSTOM) await admin.mutate("roles.create", { name, permissions: world.roles[name] });

  for (const [index, described] of drawn.documents.entries()) {
    const input = { ...described, number: `N${(index * 5) % drawn.documents.length}` };
    const { id } = await admin.mutate("documents.create", input);
    const filedBy = drawn.filers[index] === input.originator ? null : drawn.filers[index];
    await site.arrange(
      "update documents set filed_by_id = (select id from organizations where code = ?) where id = ?",
      [filedBy, id],
    );
    const files = {
      released: (await admin.upload(id, id)).id,
      withdrawn: (await admin.upload(id, "wrong", { revision: "W" })).id,
      draft: (await admin.upload(id, "unfinished", { revision: "D", draft: true })).id,
    };
    await admin.mutate("revisions.withdraw", { documentId: id, label: "W", reason: "Wrong" });
    world.documents.push({ ...input, id, filedBy, files, version: 1 });
  }

  const until = { never: null, future: inDays(site, 30), past: inDays(site, 5 / (24 * 60)) };
  for (const [index, person] of drawn.users.entries()) {
    const wanted = person.grants.map(({ role, scope, expiry }) => [role, scope, until[expiry]]);
    const client = await addPerson(site, person.organization, wanted, `user${index}`);
    const { username, grantIds } = client;
    if (!person.active) await admin.mutate("users.setActive", { username, active: false });
    const grants = person.grants.map((each, place) => ({ ...each, id: grantIds[place] }));
    world.users.push({ ...person, username, client, grants });
  }
  site.advance(5 * 60);
  return world;
}
