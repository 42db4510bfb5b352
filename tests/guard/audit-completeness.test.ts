import { randomUUID } from "node:crypto";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { FormData } from "undici";
import { afterAll, beforeAll, expect, test } from "vitest";
import en from "@/messages/en.json";
import { appRouter } from "@/server/entry/root-router";
import { softPasskey, totpCode } from "@/tests/support/authenticators";
import { addDocument, eventually, storedPaths } from "@/tests/support/files";
import { startMailbox, tokenOf } from "@/tests/support/mailbox";
import { addPerson, atProject, GLOBAL, inDays, sessionOf } from "@/tests/support/people";
import { ADMIN, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";
import { beginning, beginTus, PIECE } from "@/tests/support/tus";

const WITHOUT_RECORD = {
  "auth.link.describe": "only reads; it is a mutation to keep the token out of the address",
  "auth.passkeys.begin": "only makes a challenge",
  "auth.passkeys.challenge": "only makes a challenge",
  "auth.sessions.keepAlive": "only notes activity",
  "documents.checkFile": "only judges a file's first bytes",
  "documents.markAllRead": "changes only the caller's unread marks",
  "views.delete": "changes only the caller's own views",
  "views.save": "changes only the caller's own views",
  "[...unknown]": "is a 404",
  "auth/[...nextauth]": "ends in the use cases of auth.login and auth.logout",
  "csp-report": "only writes to the server's log",
  "session/refresh": "ends in the use case of auth.refresh",
  "session/resume": "ends in the use case of auth.refresh",
  "trpc/[trpc]": "carries the procedures",
  "pdfjs/[...path]": "serves the viewer's own code",
  health: "tells nothing",
  "openapi.json": "describes the API, and tells nothing of the site",
  metrics: "tells only counts",
};

const { password } = ADMIN;
let site, mailbox, admin, anyone;
const code = () => randomUUID().slice(0, 8);
const person = () => addPerson(site, "CON1", [["Viewer", atProject()]]);
const aboutSomeone = (more) => async () => [admin, { username: (await person()).username, ...more }];
const aDocument = async () => ({ id: await addDocument(admin) });
const aFile = async () => (await admin.upload((await aDocument()).id, "%PDF-1.4\n", { name: "a.pdf" })).id;
const aToken = () => ({ name: "t", permissions: ["document.read"], expiresAt: inDays(site, 1) });

async function trashed() {
  const { id } = await aDocument();
  await admin.upload(id, "text");
  await admin.mutate("documents.trash", { id });
  return [admin, { id }];
}

async function drafted(more) {
  const { id } = await aDocument();
  await admin.upload(id, "text", { draft: true });
  return [admin, { documentId: id, label: "0", ...more }];
}

async function aTransmittal() {
  const { id: documentId } = await aDocument();
  await admin.upload(documentId, "text");
  return { project: "PORT3", subject: "Piles", purpose: "review", to: ["CON1"], items: [{ documentId }] };
}
const aDraft = async () => admin.mutate("transmittals.create", await aTransmittal());

async function issued() {
  const { id } = await aDraft();
  await admin.mutate("transmittals.issue", { id });
  return admin.query("transmittals.get", { id });
}

const received = (inputOf) => async () => {
  const sent = await issued();
  return [await addPerson(site, "CON1", [["Document Control", atProject()]]), { id: sent.id, ...inputOf(sent) }];
};

async function made(path, input) {
  await admin.mutate(path, input);
  return input;
}

async function enrolling() {
  const user = await person();
  return [user, { name: "key", passkey: softPasskey(site.url).create(await user.mutate("auth.passkeys.begin")) }];
}

async function enrolled() {
  const [user, input] = await enrolling();
  await user.mutate("auth.passkeys.add", input);
  return user;
}

async function withPendingApp() {
  const user = await person();
  const secret = new URL((await user.mutate("auth.totp.begin", { password })).uri).searchParams.get("secret");
  return [user, { code: totpCode(secret, site.now().getTime()) }];
}

/** Each prepares a call that will succeed, as `[client, input]`. The first needs a site without users. */
const mutations = {
  "auth.setUp": async () => [site.anonymous, { ...ADMIN, name: "Admin", token: tokenOf(site.setUpUrl) }],
  "access.grant": aboutSomeone({ role: "Editor", scope: GLOBAL }),
  "access.revoke": async () => [admin, { id: (await person()).grantIds[0] }],
  async "alerts.acknowledge"() {
    await addPerson(site, "CON1", [["Auditor", GLOBAL]]);
    await eventually(() => admin.all("alerts.list")).toHaveLength(1);
    return [admin, { id: (await admin.all("alerts.list"))[0].id }];
  },
  "audit.verify": async () => [admin],
  "auth.changePassword": async () => [await person(), { currentPassword: password, newPassword: PASSWORD }],
  "auth.confirm": async () => [await person(), { password }],
  "auth.forgotPassword": async () => [site.anonymous, { account: "nobody" }],
  async "auth.link.redeem"() {
    const { inviteUrl } = await admin.mutate("users.create", { username: code(), name: "New", organization: "CON1" });
    return [site.anonymous, { token: tokenOf(inviteUrl), password: PASSWORD }];
  },
  "auth.login": async () => [site.anonymous, { username: anyone.username, password }],
  "auth.logout": async () => [await person()],
  "auth.passkeys.add": enrolling,
  async "auth.passkeys.remove"() {
    const user = await enrolled();
    return [user, { id: (await user.query("auth.security")).passkeys[0].id }];
  },
  "auth.refresh": async () => [
    site.anonymous,
    { refreshToken: (await site.anonymous.signIn(anyone.username, password)).refreshToken },
  ],
  "auth.renewRecoveryCodes": async () => [await enrolled()],
  "auth.sessions.end": async () => [anyone, { id: (await sessionOf(site, anyone.username)).sessionId }],
  "auth.setEmail": async () => [anyone, { email: "someone@example.com" }],
  "auth.totp.begin": async () => [anyone, { password }],
  "auth.totp.confirm": withPendingApp,
  async "auth.totp.remove"() {
    const [user, input] = await withPendingApp();
    await user.mutate("auth.totp.confirm", input);
    return [user];
  },
  async "auth.unlinkSso"() {
    await site.arrange("insert into sso_links (identity_hash, user_id, created_at) values ('hash', ?, now())", [
      anyone.id,
    ]);
    return [anyone];
  },
  "contracts.create": async () => [admin, { project: "PORT3", code: code(), name: "Works", parties: ["CON1"] }],
  "contracts.update": async () => [admin, { project: "PORT3", code: "C1", name: code() }],
  "documents.create": async () => [admin, { project: "PORT3", number: code(), title: "Piles", tags: ["a"] }],
  "documents.purge": trashed,
  "documents.restore": trashed,
  "documents.trash": async () => [admin, await aDocument()],
  "documents.update": async () => [admin, { ...(await aDocument()), version: 1, title: "Other" }],
  "documents.trashMany": async () => [admin, { ids: [(await aDocument()).id] }],
  "documents.updateMany": async () => [admin, { ids: [(await aDocument()).id], addTags: ["pier"] }],
  async "files.replaceName"() {
    const id = await aFile();
    await site.sql("update files set name = 'damaged' where id = ?", [id]);
    return [admin, { id, name: "a.pdf" }];
  },
  "files.withdraw": async () => [admin, { id: await aFile(), reason: "Wrong" }],
  "searchIndex.readAgain": async () => [admin, { id: await aFile() }],
  "searchIndex.readAllAgain": async () => [admin, { stage: "password" }],
  "searchIndex.rebuild": async () => [admin],
  "organizations.create": async () => [admin, { code: code(), name: "Ltd" }],
  "organizations.update": async () => [admin, { code: "CON2", name: code(), storageQuota: 1000 }],
  "projects.create": async () => [admin, { code: code(), name: "Pier", owner: "OWNER" }],
  "projects.update": async () => [admin, { code: "PORT3", name: code() }],
  "registerImport.createDocuments": async () => [
    admin,
    { documents: [{ project: "PORT3", number: code(), title: "Piles" }] },
  ],
  async "registerImport.undo"() {
    const [path, body] = await routes["imports/register"]();
    const { importId, tasks } = await (await admin.fetch(`/api/${path}`, { method: "POST", body })).json();
    await admin.mutate("registerImport.createDocuments", { documents: [tasks[0].document], importId });
    return [admin, { id: importId }];
  },
  "revisions.relabel": () => drafted({ newLabel: "A", reason: "Wrong" }),
  "revisions.release": () => drafted(),
  "revisions.withdraw": () => drafted({ reason: "Wrong" }),
  "roles.create": async () => [admin, { name: code(), permissions: ["document.read"] }],
  "roles.delete": async () => [
    admin,
    { name: (await made("roles.create", { name: code(), permissions: ["document.read"] })).name },
  ],
  "roles.update": async () => [
    admin,
    { ...(await made("roles.create", { name: code(), permissions: ["document.read"] })), newName: code() },
  ],
  "tokens.create": async () => [anyone, aToken()],
  "tokens.revoke": async () => [anyone, { id: (await anyone.mutate("tokens.create", aToken())).id }],
  "transmittals.acknowledge": received(({ manifestHash }) => ({ manifestHash })),
  "transmittals.answer": received(({ items }) => ({ documentId: items[0].documentId, code: "noted" })),
  "transmittals.answerRest": received(() => ({ code: "noted" })),
  "transmittals.cancel": async () => [admin, { id: (await issued()).id, reason: "Wrong" }],
  "transmittals.create": async () => [admin, await aTransmittal()],
  "transmittals.discard": async () => [admin, await aDraft()],
  "transmittals.issue": async () => [admin, await aDraft()],
  "transmittals.recall": async () => [admin, { id: (await issued()).id, organization: "CON1", reason: "Wrong" }],
  "transmittals.setMail": async () => [anyone, { wanted: false }],
  "transmittals.update": async () => [admin, { ...(await aDraft()), subject: "Other" }],
  "numbering.set": async () => [admin, { project: "PORT3", type: "RFI", template: "RFI-{SEQ:3}" }],
  "users.create": async () => [admin, { username: code(), name: "New", organization: "CON1" }],
  "users.endSession": async () => [
    admin,
    { username: anyone.username, id: (await sessionOf(site, anyone.username)).sessionId },
  ],
  "users.endSessions": aboutSomeone(),
  async "users.erase"() {
    const { username } = await made("users.setActive", { username: (await person()).username, active: false });
    return [admin, { username }];
  },
  "users.forcePasswordChange": aboutSomeone(),
  "users.issueLink": aboutSomeone(),
  "users.resetFactors": async () => [admin, { username: (await enrolled()).username }],
  "users.setActive": aboutSomeone({ active: false }),
  "users.unlock": aboutSomeone(),
  "users.update": aboutSomeone({ name: "Renamed" }),
};

/** Each prepares `[path, body, headers]`. */
const routes = {
  "documents/[id]/files": async () => [`documents/${(await aDocument()).id}/files?name=a.txt`, "text"],
  uploads: async () => ["uploads", "text", { ...PIECE, ...beginning(4, { documentId: (await aDocument()).id }) }],
  async "uploads/[id]"() {
    const { id } = await beginTus(admin, 4, { documentId: (await aDocument()).id });
    return [`uploads/${id}`, "text", { ...PIECE, "upload-offset": "0", "x-http-method-override": "PATCH" }];
  },
  "files/[id]": async () => [`files/${await aFile()}`],
  "files/[id]/preview": async () => [`files/${await aFile()}/preview`],
  "exports/access-review": async () => ["exports/access-review?level=global"],
  "exports/audit": async () => ["exports/audit?format=signed"],
  "exports/files": async () => ["exports/files"],
  "transmittals/[id]/files": async () => [`transmittals/${(await issued()).id}/files`],
  "transmittals/[id]/receipt": async () => [`transmittals/${(await issued()).id}/receipt`],
  "exports/register": async () => ["exports/register"],
  "imports/users": async () => ["imports/users", `username,name,organization\n${code()},New,CON1`],
  async "imports/register"() {
    const form = new FormData();
    form.set("table", new Blob([`Project,Number,Title\nPORT3,${code()},Piles`]));
    form.set("files", "[]");
    return ["imports/register", form];
  },
};

beforeAll(async () => {
  mailbox = await startMailbox();
  site = await startSite({ ADMIN_USERNAME: "", ADMIN_PASSWORD: "", SMTP_URL: mailbox.url });
});
afterAll(() => site.stop().then(() => mailbox.stop()));

/** Everything that a user could have changed. What is left out changes by itself, in the background. */
async function state() {
  const tables = (await site.sql("show tables")).map((row) => Object.values(row)[0]);
  const kept = tables.filter(
    (name) =>
      !/^(audit_|document_reads|search_|monitor_|outbox|loose_files|file_texts|transmittal_notices|text_attempts|ocr_jobs|processes)/.test(
        name,
      ),
  );
  const rows = await Promise.all(kept.map((name) => site.sql(`select * from ${name}`)));
  const steady = (key, value) => (/^(last_active_at|text_state|kept_state|search_.*)$/.test(key) ? undefined : value);
  return JSON.parse(
    JSON.stringify([Object.fromEntries(kept.map((name, index) => [name, rows[index]])), storedPaths(site)], steady),
  );
}

async function expectRecorded(send) {
  const before = await state();
  await site.sql("create trigger no_record before insert on audit_logs for each row signal sqlstate '45000'");
  const refused = await send().finally(() => site.sql("drop trigger no_record"));
  expect(refused.status, await refused.text()).toBe(500);
  expect(await state()).toEqual(before);

  const response = await send();
  expect(response.ok, await response.text()).toBe(true);
  expect(
    await site.sql("select action from audit_logs where request_id = ?", [response.headers.get("x-request-id")]),
  ).not.toEqual([]);
}

test("every mutation and route is walked here, or has a reason to leave no record", () => {
  const all = [
    ...Object.entries(appRouter._def.procedures).flatMap(([path, { _def }]) => (_def.type === "mutation" ? path : [])),
    ...readdirSync("app/api", { recursive: true }).flatMap((path) => (path.endsWith("route.ts") ? dirname(path) : [])),
  ];
  expect(Object.keys({ ...mutations, ...routes, ...WITHOUT_RECORD }).sort()).toEqual(all.sort());
});

test.each(Object.keys(mutations))("%s leaves a record, and without one does not happen", async (path) => {
  const [client, input] = await mutations[path]();
  await expectRecorded(() =>
    client.fetch(`/api/trpc/${path}`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(input),
    }),
  );
  if (admin) return;
  admin = await sessionOf(site);
  await layOutProject(admin);
  anyone = await person();
});

test.each(Object.keys(routes))(
  "the route %s leaves a record, and without one gives and takes nothing",
  async (route) => {
    const [path, body, headers] = await routes[route]();
    await expectRecorded(() => admin.fetch(`/api/${path}`, body && { method: "POST", body, headers }));
  },
);

test("an export of personal data leaves a record, and without one gives nothing", () =>
  expectRecorded(() => anyone.fetch(`/api/trpc/users.exportData?input={"username":"${anyone.username}"}`)));

test("the dashboard has words for each field of those records' details", async () => {
  function fieldsOf(value) {
    if (Array.isArray(value)) return value.flatMap(fieldsOf);
    if (!value || typeof value !== "object") return [];
    return Object.entries(value).flatMap(([field, inner]) => [field, ...(field === "scope" ? [] : fieldsOf(inner))]);
  }
  const records = await admin.all("audit.list", { limit: 200 });
  const fields = new Set(records.flatMap(({ details: { old, new: next, ...rest } }) => fieldsOf([old, next, rest])));
  expect(fields).toContain("manifestHash");
  expect([...fields].filter((field) => !(field in en.details.fields))).toEqual([]);
});
