import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import {
  downloadStatus,
  grantsGiving,
  listed,
  may,
  mayCreate,
  ON_DOCUMENTS,
  permissionsOn,
  readsCreation,
  seesDrafts,
} from "@/tests/support/access-model";
import { Refusal } from "@/tests/support/client";
import { buildSite, randomSite } from "@/tests/support/random-site";
import { startSite } from "@/tests/support/site";

const seed = Number(process.env.ACCESS_SEED ?? 20_260_301);
const numRuns = Number(process.env.ACCESS_RUNS ?? 5);

let site;
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site.stop());

const statusOf = (call) =>
  call.then(
    () => 200,
    (error) => (error instanceof Refusal ? error.status : Promise.reject(error)),
  );
const idsOf = (things) => [...new Set(things.map(({ id }) => id))].sort();

/** The kinds of answer that were compared, to show that the random sites are not trivial. */
const met = new Set();

async function compareChecks(world, user, document) {
  const { client, username } = user;
  const { id, files, number } = document;
  const about = `${username} on ${number}`;
  const sees = may(world, user, "document.read", document);
  function expected(permission) {
    if (!user.active) return 401;
    const status = may(world, user, permission, document) ? 200 : sees ? 403 : 404;
    met.add(`${permission} ${status}`);
    return status;
  }

  const reading = client.query("documents.get", { id });
  expect(await statusOf(reading), `get: ${about}`).toBe(expected("document.read"));
  if (sees) expect((await reading).permissions, about).toEqual(permissionsOn(world, user, document));
  if (sees) {
    const { revision, revisions } = await reading;
    const labels = seesDrafts(world, user, document) ? ["0", "W", "D"] : ["0", "W"];
    expect([revision, revisions.map(({ label }) => label)], about).toEqual(["0", labels]);
  }
  for (const [state, fileId] of Object.entries(files)) {
    const status = user.active ? downloadStatus(world, user, document, state) : 401;
    expect(await statusOf(client.download(fileId)), `download ${state}: ${about}`).toBe(status);
    met.add(`${state} ${status}`);
  }
  // Someone who edits nowhere is turned away before any document is looked at, which reveals nothing either.
  const editsSomewhere = user.grants.some(
    ({ role, expiry }) => expiry !== "past" && world.roles[role].includes("document.edit"),
  );
  const edited = await statusOf(client.mutate("documents.update", { id, version: document.version, type: username }));
  expect(edited, `update: ${about}`).toBe(editsSomewhere || !user.active ? expected("document.edit") : 403);
  if (edited === 200) document.version++;

  const explained = await world.admin.query("access.explain", { username, documentId: id });
  const giving = ON_DOCUMENTS.flatMap((permission) => grantsGiving(world, user, permission, document));
  expect(explained.permissions, `explain: ${about}`).toEqual(permissionsOn(world, user, document));
  expect(idsOf(explained.grants), `explain: ${about}`).toEqual(idsOf(giving));
  expect(explained.seesDrafts, `explain: ${about}`).toBe(seesDrafts(world, user, document));
  if (explained.notOriginator) met.add("not originator");
  for (const { via } of explained.grants) met.add(`via ${via}`);
  if (explained.barrier) met.add(`barrier ${explained.barrier}`);
}

async function compareAudience(world, document) {
  const { grants, organizations } = await world.admin.query("access.whoCanSee", { documentId: document.id });
  const giving = world.users.flatMap((user) => grantsGiving(world, user, "document.read", document));
  const others = grants.filter(({ username }) => username !== "admin");
  expect(idsOf(others), `whoCanSee: ${document.number}`).toEqual(idsOf(giving));
  const readers = world.users.filter((user) => may(world, user, "document.read", document));
  expect(organizations.flatMap(({ organization, people }) => Array(people).fill(organization)).sort()).toEqual(
    [null, ...readers.map(({ organization }) => organization)].sort(),
  );
}

async function compareLists(world, user) {
  for (const sort of ["created", "number", "title", "date"]) {
    for (const order of ["asc", "desc"]) {
      const items = await user.client.all("documents.list", { sort, order, limit: 3 });
      expect(
        items.map(({ id }) => id),
        `${user.username} by ${sort} ${order}`,
      ).toEqual(listed(world, user, { sort, order }));
    }
  }
  const audited = await user.client
    .all("audit.list", { action: "DOCUMENT_CREATED" })
    .catch((error) => (error.status === 403 ? [] : Promise.reject(error)));
  // A global auditor also reads of the sites that came before.
  const present = world.documents.filter(({ id }) => audited.some(({ entityId }) => entityId === id));
  expect(idsOf(present), `audit of ${user.username}`).toEqual(
    idsOf(world.documents.filter((document) => readsCreation(world, user, document))),
  );
}

async function compareFiling(world, user) {
  for (const [index, draft] of user.drafts.entries()) {
    const status = await statusOf(user.client.mutate("documents.create", { ...draft, number: user.username + index }));
    const allowed = mayCreate(world, user, draft);
    expect(allowed ? [200] : [403, 404], `create: ${user.username}, draft ${index}`).toContain(status);
    met.add(allowed ? "filed" : "not filed");
  }
}

test("on random sites, checks, lists and explanations agree with a naive model", {
  timeout: numRuns * 30_000,
}, async () => {
  const agrees = fc.asyncProperty(randomSite, async (drawn) => {
    const world = await buildSite(site, drawn);
    const active = world.users.filter((user) => user.active);
    await Promise.all(active.map((user) => compareLists(world, user)));
    await Promise.all(
      world.documents.map(async (document) => {
        await compareAudience(world, document);
        for (const user of world.users) await compareChecks(world, user, document);
      }),
    );
    await Promise.all(active.map((user) => compareFiling(world, user)));
  });
  // Shrinking would build hundreds of sites, and the message already names the user and the document.
  await fc.assert(agrees, { seed, numRuns, endOnFailure: true });

  expect([...met]).toEqual(
    expect.arrayContaining([
      ...["organization", "project", "contract", "originator", "recipient"].map((via) => `via ${via}`),
      ...[200, 403, 404].map((status) => `document.edit ${status}`),
      ...["draft 200", "draft 404", "withdrawn 200", "withdrawn 403", "not originator"],
      "barrier internal",
      "filed",
      "not filed",
    ]),
  );
});
