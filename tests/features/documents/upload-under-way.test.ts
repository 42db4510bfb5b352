import { randomBytes } from "node:crypto";
import { statSync } from "node:fs";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addDocument, beginUpload, eventually, filesOf, MIB, sha256, storedPaths } from "@/tests/support/files";
import { ADMIN, addUser, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
let admin;
let id;
let before;
beforeAll(async () => {
  site = await startSite();
  await layOutProject(await site.signInAsAdmin());
});
beforeEach(async () => {
  admin = await site.signInAsAdmin();
  id = await addDocument(admin);
  before = storedPaths(site);
});
afterAll(() => site.stop());

async function expectNothingKept() {
  await eventually(() => storedPaths(site)).toEqual(before);
  await eventually(() => site.sql("select * from loose_files")).toEqual([]);
  expect(await filesOf(await site.signInAsAdmin(), id)).toEqual([]);
}

/** Sends more than a segment, and waits until the server has stored it. */
async function sendSegment(upload) {
  upload.send(randomBytes(MIB + 100));
  const [partial] = storedPaths(site).filter((path) => !before.includes(path));
  await eventually(() => statSync(partial).size).toBeGreaterThanOrEqual(Math.floor(upload.sent().length / MIB) * MIB);
}

async function addSuperadmin(username) {
  const user = await addUser(admin, username);
  await site.arrange(
    "insert into grants (id, user_id, role_id, created_at) select uuid(), ?, id, now() from roles where name = 'Superadmin'",
    [user.id],
  );
  return { ...user, client: await site.anonymous.signIn(username, PASSWORD) };
}

/** A caller with a browser's cookies, and so with its idle limit. */
async function signInByCookie() {
  const cookiesOf = (response) => response.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
  const form = await site.anonymous.fetch("/api/auth/csrf");
  const signedIn = await site.anonymous.fetch("/api/auth/callback/credentials", {
    method: "POST",
    headers: { origin: site.url, cookie: cookiesOf(form).join("; ") },
    body: new URLSearchParams({ ...ADMIN, ...(await form.json()) }),
  });
  return site.anonymous.with({ origin: site.url, cookie: cookiesOf(signedIn).join("; ") });
}

test("an upload outlasts its token and the sweep, and keeps its session from going idle", async () => {
  const [busy, idle] = [await signInByCookie(), await signInByCookie()];
  const upload = await beginUpload(site, busy, id);
  for (let minutes = 0; minutes < 20; minutes += 2) {
    site.advance(120);
    await sendSegment(upload);
    await site.doChores();
  }
  const file = await upload.finish();
  expect(sha256(await (await site.signInAsAdmin()).download(file.id))).toBe(sha256(upload.sent()));
  expect(await refusal(busy.query("auth.me"))).toMatchObject({ reason: "TOKEN_EXPIRED" });
  expect((await busy.fetch("/api/session/refresh", { method: "POST" })).ok).toBe(true);
  expect((await idle.fetch("/api/session/refresh", { method: "POST" })).status).toBe(401);
});

test("signing out during an upload stores nothing", async () => {
  const upload = await beginUpload(site, admin, id);
  await admin.mutate("auth.logout");
  expect(await refusal(upload.finish())).toMatchObject({ status: 401, reason: "SESSION_ENDED" });
  await expectNothingKept();
});

test("a disabled user's upload is stopped without waiting for its end, and the refusal is audited", async () => {
  const upload = await beginUpload(site, (await addSuperadmin("leaver")).client, id);
  await admin.mutate("users.setActive", { username: "leaver", active: false });
  site.advance(30);
  upload.send("more");
  expect(await refusal(upload.answer)).toMatchObject({ status: 401, reason: "SESSION_ENDED" });
  upload.drop();
  await expectNothingKept();
  expect(await admin.all("audit.list", { action: "ACCESS_DENIED", username: "leaver" })).toHaveLength(1);
});

test("a grant lost during an upload stores nothing", async () => {
  const mover = await addSuperadmin("mover");
  const upload = await beginUpload(site, mover.client, id);
  await site.arrange("delete from grants where user_id = ?", [mover.id]);
  expect(await refusal(upload.finish())).toMatchObject({ status: 404 });
  await expectNothingKept();
});

test.each([
  ["with", { "content-length": String(4 * MIB) }],
  ["without", {}],
])("a connection that drops half-way, %s Content-Length, leaves nothing", async (_, headers) => {
  const upload = await beginUpload(site, admin, id, { headers });
  await sendSegment(upload);
  upload.drop();
  await expectNothingKept();
});

test.each([
  ["goes on", (upload) => upload.send("more")],
  ["ends", () => {}],
])("an upload that %s after it was swept is told to try again", async (_, resume) => {
  const upload = await beginUpload(site, admin, id);
  await sendSegment(upload);
  // The clock moves afterwards, or bytes still on their way would renew the upload's lease.
  await site.sql("update loose_files set keep_until = '2000-01-01'");
  await site.doChores();
  site.advance(6 * 60);
  resume(upload);
  expect(await refusal(upload.finish())).toMatchObject({ status: 400, reason: "UPLOAD_INTERRUPTED" });
  await expectNothingKept();
});
