import { expect, vi } from "vitest";
import { Refusal } from "../support/client";
import { sha256 } from "../support/files";
import { SEARCHES } from "./invented-site";

/** A refusal is an answer too, and as a string it matches no result. */
const answer = (call) =>
  call.catch((error) => (error instanceof Refusal ? `${error.status} ${error.reason}` : Promise.reject(error)));

/** One at a time, since a user may have only so many requests under way. */
async function askEach(subjects, ask) {
  const answers = {};
  for (const [name, subject] of Object.entries(subjects)) answers[name] = await answer(ask(subject, name));
  return answers;
}

const byName = (items) => Object.fromEntries(items.map((item) => [item.name, item]));

/** What one caller is shown, by topic. */
const QUESTIONS = {
  identity: (caller) => caller.query("auth.me"),
  places: (caller) =>
    askEach({ organizations: {}, projects: {}, contracts: {} }, (_, kind) => caller.all(`${kind}.list`)),
  users: (caller) => caller.all("users.list"),
  // By name, so that a later release may add a built-in role.
  roles: async (caller) => byName(await caller.all("roles.list")),
  grants: (caller) => caller.all("access.review", { scope: { level: "global" } }),
  register: (caller) => caller.all("documents.list", { sort: "number", order: "asc", limit: 3 }),
  trash: (caller) => caller.all("documents.list", { trashed: true }),
  searches: (caller) =>
    askEach(SEARCHES, (_, query) => caller.all("documents.list", { query, sort: "number", order: "asc" })),
  // Since 0.1.0, changing a document takes ownership too. upgrade.test.ts checks that apart.
  documents: (caller, site) =>
    askEach(site.documents, async (id) => {
      const { permissions, ...document } = await caller.query("documents.get", { id });
      return { ...document, permissions: permissions.filter((name) => !/edit|delete/.test(name)) };
    }),
  files: (caller, site) => askEach(site.files, async ({ id }) => sha256(await caller.download(id))),
};

/** Asking is itself recorded, so these stop at the record that was the newest when the release was asked. */
const QUESTIONS_OF_THE_LOG = {
  histories: (caller, site, isOld) =>
    askEach(site.documents, async (id) => (await caller.all("documents.history", { id })).filter(isOld)),
  records: async (caller, _, isOld) => (await caller.all("audit.list")).filter(isOld),
};

export const TOPICS = Object.keys({ ...QUESTIONS, ...QUESTIONS_OF_THE_LOG });

async function waitForIndex(admin, { documents: { PURGED: _, ...documents } }) {
  const states = () => Promise.all(Object.values(documents).map((id) => admin.query("documents.fileStates", { id })));
  await vi.waitFor(async () => expect(JSON.stringify(await states())).not.toContain('"waiting"'), 60_000);
}

/**
 * What every caller is shown, as `answers[topic][caller]`. Given the release's own observation, it leaves out the
 * records and the names of permissions that came later.
 */
export async function observe(callers, site, earlier) {
  const { admin } = callers;
  await waitForIndex(admin, site);
  const ask = (questions, isOld) =>
    askEach(questions, (question) => askEach(callers, (caller) => question(caller, site, isOld)));

  const answers = await ask(QUESTIONS);
  const lastRecord = earlier?.lastRecord ?? (await admin.query("audit.list", { limit: 1 })).items[0].id;
  Object.assign(answers, await ask(QUESTIONS_OF_THE_LOG, ({ id }) => id <= lastRecord));

  const permissions = earlier?.permissions ?? answers.identity.admin.permissions;
  const comparable = (key, value) => {
    // On a restored site everyone has to sign in again.
    if (key === "lastSignInAt") return value && "some time";
    return /^(permissions|globalPermissions)$/.test(key) && Array.isArray(value)
      ? value.filter((name) => permissions.includes(name))
      : value;
  };
  return { answers: JSON.parse(JSON.stringify(answers, comparable)), lastRecord, permissions };
}
