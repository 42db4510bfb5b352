import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { appRouter } from "@/server/entry/root-router";
import { subscribe } from "@/tests/support/audit";
import { Refusal } from "@/tests/support/client";
import { addDocument } from "@/tests/support/files";
import { addPerson, atProject, inDays, sessionOf } from "@/tests/support/people";
import { sampleInput } from "@/tests/support/sample-input";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const PUBLIC_PROCEDURES = [
  "auth.forgotPassword",
  "auth.link.describe",
  "auth.link.redeem",
  "auth.login",
  "auth.passkeys.challenge",
  "auth.refresh",
  "auth.setUp",
];

const OWN_ACCOUNT_PROCEDURES = [
  "auth.changePassword",
  "auth.confirm",
  "auth.events",
  "auth.passkeys.add",
  "auth.passkeys.begin",
  "auth.passkeys.remove",
  "auth.renewRecoveryCodes",
  "auth.security",
  "auth.setEmail",
  "auth.totp.begin",
  "auth.totp.confirm",
  "auth.totp.remove",
  "auth.unlinkSso",
  "tokens.create",
  "tokens.list",
  "tokens.revoke",
  "transmittals.setMail",
  "users.exportData",
  "auth.logout",
  "auth.me",
  "auth.sessions.end",
  "auth.sessions.keepAlive",
  "auth.sessions.list",
  "auth.sessions.timeLeft",
];

const PUBLIC_ROUTES = [
  "[...unknown]",
  "auth/[...nextauth]",
  "csp-report",
  "health",
  "openapi.json",
  "pdfjs/[...path]",
  "session/refresh",
  "session/resume",
  "trpc/[trpc]",
];

const procedures = Object.entries(appRouter._def.procedures);
const routes = readdirSync("app/api", { recursive: true })
  .filter((path) => /(^|\/)route\.[jt]sx?$/.test(path))
  .map(dirname);

let site;
let known;
let fileId;
const withoutGrants = {};
beforeAll(async () => {
  site = await startSite();
  const admin = await sessionOf(site);
  await layOutProject(admin);
  const id = await addDocument(admin, { contract: "C1", recipients: ["CON1"] });
  fileId = (await admin.upload(id, "drawing")).id;
  known = { id, project: "PORT3", contract: "C1", organization: "OWNER", username: "admin", role: "Viewer" };
  // Members of the owner, which is as near to everything as someone without grants can be.
  withoutGrants["who never had a grant"] = await addPerson(site, "OWNER");
  withoutGrants["whose grant has expired"] = await addPerson(site, "OWNER", [
    ["Org Admin", atProject(), inDays(site, 0.001)],
  ]);
  site.advance(120);
});
afterAll(() => site.stop());

const isEmpty = (value) => !value || (typeof value === "object" && Object.values(value).every(isEmpty));

/** A guard answers before the input is read, so a complaint about the input means that the caller got past it. */
const turnedAway = ({ status, reason }) => (status === 403 && reason === "FORBIDDEN") || status === 404;

async function refusalOrStart({ batches, ended, leave }) {
  const error = await Promise.race([ended, vi.waitUntil(() => batches.length > 0).then(leave, () => {})]);
  return error ? { status: error.httpStatus, reason: error.reason } : { status: 200, data: batches };
}

async function call(client, path, procedure) {
  if (procedure._def.type === "subscription") return subscribe(client, path).then(refusalOrStart);
  const send = procedure._def.type === "query" ? client.query : client.mutate;
  try {
    return { data: await send(path, sampleInput(procedure, known)), status: 200 };
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** The routes that answer any method otherwise than `isClosed` wants. Parameters name a real document or file. */
async function openRoutes(client, isClosed) {
  const open = new Set();
  for (const route of routes) {
    const path = route.replace(/\[.+?\]/g, route.startsWith("files/") ? fileId : known.id);
    for (const method of ["GET", "POST", "PUT", "PATCH", "DELETE"]) {
      const response = await client.fetch(`/api/${path}`, { method, body: method === "GET" ? undefined : "x" });
      const body = await response.json().catch(() => ({}));
      const answer = { status: response.status, reason: body.error?.data?.reason };
      if (answer.status !== 405 && !isClosed(answer)) open.add(route);
    }
  }
  return [...open].sort();
}

test("an anonymous caller can use only the public procedures", async () => {
  const open = [];
  for (const [path, procedure] of procedures) {
    const { reason } = await call(site.anonymous, path, procedure);
    if (reason !== "UNAUTHENTICATED" || procedure._def.meta.guard.kind === "public") open.push(path);
  }
  expect(open.sort()).toEqual(PUBLIC_PROCEDURES.toSorted());
});

test("an anonymous caller can use only the public routes", async () => {
  expect(await openRoutes(site.anonymous, ({ reason }) => reason === "UNAUTHENTICATED")).toEqual(
    PUBLIC_ROUTES.toSorted(),
  );
});

test.each(["who never had a grant", "whose grant has expired"])(
  "a user %s can use only their own account, and every list is empty",
  async (kind) => {
    const { username } = withoutGrants[kind];
    const open = [];
    for (const [path, procedure] of procedures.filter(([path]) => !PUBLIC_PROCEDURES.includes(path))) {
      // A session each, because one of the procedures signs out.
      const answer = await call(await sessionOf(site, username), path, procedure);
      const gotNothing = procedure._def.type === "query" && answer.status === 200 && isEmpty(answer.data);
      const needsGrant = ["permitted", "filtered"].includes(procedure._def.meta.guard.kind);
      if (!needsGrant || !(turnedAway(answer) || gotNothing)) open.push(path);
    }
    expect(open.sort()).toEqual(OWN_ACCOUNT_PROCEDURES.toSorted());

    const usable = await openRoutes(await sessionOf(site, username), turnedAway);
    // A user is turned away from the metrics as a stranger is, which the monitoring tests show.
    expect(usable.filter((route) => !PUBLIC_ROUTES.includes(route))).toEqual(["metrics"]);
  },
);

test("the same walk brings a Superadmin data, so an empty answer means something", async () => {
  const admin = await sessionOf(site);
  const filtered = procedures.filter(([, { _def }]) => _def.meta.guard.kind === "filtered");
  const answered = [];
  for (const [path, procedure] of filtered)
    if (!isEmpty((await call(admin, path, procedure)).data)) answered.push(path);
  expect(answered).toEqual(expect.arrayContaining(["documents.list", "projects.list", "roles.list"]));
});
