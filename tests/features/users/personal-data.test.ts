import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { decryptColumn } from "@/server/platform/crypto/column-cipher";
import { softPasskey, totpCode } from "@/tests/support/authenticators";
import { refusal } from "@/tests/support/client";
import { addDocument } from "@/tests/support/files";
import { fileLetter, gatherParties, send } from "@/tests/support/parties";
import { addPerson, atContract, atOrganization, GLOBAL, inDays, sessionOf } from "@/tests/support/people";
import { ADMIN, freePort } from "@/tests/support/scratch";
import { runBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";
import { beginTus } from "@/tests/support/tus";

const { password } = ADMIN;
let site, admin, cons, con1, con1Admin, con2Admin;
beforeAll(async () => {
  // Nothing listens there, so mail waits.
  site = await startSite({ SMTP_URL: `smtp://127.0.0.1:${await freePort()}` });
  ({ admin, cons, con1, con1Admin, con2Admin } = await gatherParties(site));
});
afterAll(() => site.stop());

const exportOf = (client, { username }, more) => client.query("users.exportData", { username, ...more });
const disable = ({ username }) => admin.mutate("users.setActive", { username, active: false });
const erase = (client, { username }) => client.mutate("users.erase", { username });
const aToken = () => ({ name: "Site tablet", permissions: ["document.read"], expiresAt: inDays(site, 1) });

/** A member of CON1 who has one of everything. */
async function settledPerson() {
  const user = await addPerson(site, "CON1", [["Document Control", atContract("C1")]]);
  const { username } = user;
  const contact = { name: `มาลี ${username}`, email: `${username}@example.com`, phone: "081 234 5678" };
  await admin.mutate("users.update", { username, ...contact });
  await site.anonymous.from("203.0.113.7").signIn(username, password);
  await refusal(site.anonymous.signIn(username, "Wrong-1"));
  const secret = new URL((await user.mutate("auth.totp.begin", { password })).uri).searchParams.get("secret");
  await user.mutate("auth.totp.confirm", { code: totpCode(secret, site.now().getTime()) });
  const passkey = softPasskey(site.url).create(await user.mutate("auth.passkeys.begin"));
  await user.mutate("auth.passkeys.add", { name: "Phone", passkey });
  await user.mutate("auth.passkeys.begin");
  await site.arrange("insert into sso_links (identity_hash, user_id, created_at) values (?, ?, now())", [
    user.id,
    user.id,
  ]);
  const { token } = await user.mutate("tokens.create", aToken());
  await user.mutate("views.save", { name: "Claims", filters: { query: "delay" } });
  const letter = await fileLetter(user);
  await beginTus(user, 10, { documentId: letter.id });
  return Object.assign(user, { contact, letter, secrets: [secret, token] });
}

async function waitingMail() {
  const rows = await site.sql("select id, payload from outbox where kind = 'mail-1'");
  const open = ({ id, payload }) => decryptColumn(site.runtime.keys, { column: "outbox.payload", rowId: id }, payload);
  return rows.map((row) => JSON.parse(open(row)));
}

/** Every column of the database that holds this value. */
async function columnsWith(value) {
  const columns = await site.sql(`select table_name as t, column_name as c from information_schema.columns
    where table_schema = database() and data_type in ('varchar', 'text', 'mediumtext')`);
  const asks = columns.map(
    ({ t, c }) => `select '${t}.${c}' as found from ${t} where instr(binary \`${c}\`, binary ?)`,
  );
  const rows = await site.sql(asks.join(" union "), Array(asks.length).fill(value));
  return rows.map(({ found }) => found).sort();
}

test("a user exports what is held about them, without a secret, and that is recorded", async () => {
  const user = await settledPerson();
  const data = await exportOf(user, user);
  expect(data).toMatchObject({
    account: { id: user.id, organization: "CON1", active: true, ...user.contact },
    grants: [{ role: "Document Control", scope: atContract("C1") }],
    passwords: [{}],
    authenticatorApp: true,
    passkeys: [{ name: "Phone" }],
    singleSignOn: [{}],
    apiTokens: [{ name: "Site tablet" }],
    savedViews: [{ name: "Claims", filters: { query: "delay" } }],
    withheld: { grants: 0, savedViews: 0 },
    nextCursor: null,
  });
  expect(data.sessions).toContainEqual(expect.objectContaining({ ipAddress: "203.0.113.7" }));
  const eventOf = (wanted) => data.activity.find(({ action }) => action === wanted);
  expect(eventOf("FILE_UPLOADED").document).toEqual({ id: user.letter.id, number: user.letter.number });
  expect(eventOf("USER_UPDATED")).toMatchObject({ byAnother: true, ipAddress: null, userAgent: null });
  const text = JSON.stringify(data);
  for (const hidden of [...user.secrets, admin.id, '"admin"']) expect(text).not.toContain(hidden);
  expect(text).not.toMatch(/\$2b\$|v1\.[0-9a-f]{16}|[0-9a-f]{64}/);
  expect(await con1Admin.all("audit.list", { action: "USER_DATA_EXPORTED", entityId: user.id })).toMatchObject([
    { username: user.username },
  ]);
});

test("an export names no document that its caller may not see, and tells an employer nothing of others' places", async () => {
  const user = await addPerson(site, "CON1", [["Viewer", atContract("C2")]]);
  const id = await addDocument(admin, { contract: "C2", number: "HIDDEN-7", originator: "CON2" });
  await user.query("documents.get", { id });
  await user.mutate("views.save", { name: "Theirs", filters: { query: "HIDDEN-7" } });
  const viewed = (data) => data.activity.filter(({ action }) => action === "DOCUMENT_VIEWED");
  expect(viewed(await exportOf(user, user))).toMatchObject([{ document: { number: "HIDDEN-7" } }]);

  const employers = await exportOf(con1Admin, user);
  expect(employers).toMatchObject({ grants: [], savedViews: [], withheld: { grants: 1, savedViews: 1 } });
  expect(viewed(employers)).toEqual([]);
  expect(JSON.stringify(employers)).not.toMatch(/HIDDEN-7|"C2"/);

  await admin.mutate("access.revoke", { id: user.grantIds[0] });
  await refusal(user.query("documents.get", { id }));
  const later = await exportOf(user, user);
  expect(viewed(later)).toMatchObject([{ document: null }]);
  const actionsIn = ({ activity }) => activity.map(({ action }) => action);
  expect(actionsIn(later)).not.toContain("ACCESS_DENIED");
  expect(actionsIn(await exportOf(admin, user))).toContain("ACCESS_DENIED");
});

test("a long export comes in parts that leave out nothing and repeat nothing", async () => {
  const user = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
  for (const name of ["A", "B", "C"]) {
    await fileLetter(user);
    await admin.mutate("users.update", { username: user.username, name });
  }
  const parts = [await exportOf(user, user, { limit: 2 })];
  while (parts.at(-1).nextCursor) parts.push(await exportOf(user, user, { limit: 2, cursor: parts.at(-1).nextCursor }));
  const whole = (await exportOf(user, user)).activity.filter(({ action }) => action !== "USER_DATA_EXPORTED");
  expect(parts.length).toBeGreaterThan(4);
  expect(parts.flatMap(({ activity }) => activity)).toEqual(whole);
});

test("a colleague, a rival's administrator, a lesser administrator and an API token get no export", async () => {
  const unknown = await refusal(exportOf(con2Admin, { username: "nobody" }));
  for (const client of [con2Admin, await addPerson(site, "CON1", [["Viewer", atContract("C1")]])])
    expect(await refusal(exportOf(client, con1))).toMatchObject({ status: 404, reason: unknown.reason });
  const higher = await addPerson(site, "CON1", [["Auditor", GLOBAL]]);
  expect((await refusal(exportOf(con1Admin, higher))).reason).toBe("EXCEEDS_OWN_RIGHTS");
  const program = site.anonymous.with({
    authorization: `Bearer ${(await con1.mutate("tokens.create", aToken())).token}`,
  });
  expect((await refusal(exportOf(program, con1))).reason).toBe("NOT_WITH_API_TOKEN");
  expect((await exportOf(con1Admin, con1)).account.id).toBe(con1.id);
});

test("erasure leaves only the username and the record; the log verifies, and receipts check", async () => {
  const [user, stays] = [await settledPerson(), await settledPerson()];
  const { username } = user;
  const received = await send(cons, [await fileLetter(cons)], { to: ["CON1"] });
  const { manifestHash } = await user.query("transmittals.get", { id: received.id });
  await user.mutate("transmittals.acknowledge", { id: received.id, manifestHash });
  await send(user, [user.letter], { to: ["CONS"] });
  const saveReceipt = async (name) => {
    writeFileSync(join(site.folder, name), await (await cons.fetch(`/api/transmittals/${received.id}/receipt`)).text());
    return join(site.folder, name);
  };
  const receipts = [await saveReceipt("before.jws")];
  await disable(user);
  const waiting = async () => (await waitingMail()).map((mail) => mail.user.id);
  expect(await waiting()).toContain(user.id);
  const failures = async () => (await site.sql("select * from sign_in_failures")).length;
  const failuresBefore = await failures();

  await erase(admin, user);
  expect(await columnsWith(user.id)).toEqual([
    "audit_logs.entity_id",
    "audit_logs.user_id",
    "documents.created_by",
    "files.uploaded_by",
    "row_history.row_key",
    "transmittal_recipients.acknowledged_by",
    "transmittals.created_by",
    "users.id",
  ]);
  expect(await columnsWith(user.contact.name)).toEqual(["audit_logs.details"]);
  expect(await site.sql("select email, email_hash, phone from users where id = ?", [user.id])).toEqual([
    { email: null, email_hash: null, phone: null },
  ]);
  expect(await failures()).toBe(failuresBefore - 1);
  expect(await waiting()).not.toContain(user.id);
  expect(await waiting()).toContain(stays.id);
  expect(await exportOf(stays, stays)).toMatchObject({ account: stays.contact, passkeys: [{}], savedViews: [{}] });

  expect(await con1Admin.query("users.get", { username })).toMatchObject({ name: "–", erasedAt: expect.any(String) });
  expect((await cons.query("transmittals.get", { id: received.id })).recipients).toMatchObject([
    { acknowledgedBy: "–" },
  ]);
  expect(await con1.all("documents.history", { id: user.letter.id })).toContainEqual(
    expect.objectContaining({ action: "FILE_UPLOADED", username, organization: "CON1" }),
  );
  expect(String(await cons.download(user.letter.files.A.id))).toBe("Stop work");
  expect(await con1Admin.all("audit.list", { action: "USER_ERASED" })).toMatchObject([{ details: { username } }]);
  expect(await admin.mutate("audit.verify")).toMatchObject({ ok: true });
  const { publicKey } = (await admin.query("audit.status")).checkpoint;
  for (const receipt of [...receipts, await saveReceipt("after.jws")])
    expect(await runBollard(["verify-receipt", receipt, `--public-key=${publicKey}`], {})).toMatchObject({ code: 0 });
});

test("nothing brings an erased account back, and its username is not given out again", async () => {
  const user = await addPerson(site, "CON1");
  const { username } = user;
  await disable(user);
  await erase(con1Admin, user);
  for (const [path, more] of [
    ["users.setActive", { active: true }],
    ["users.update", { name: "Back" }],
    ["users.issueLink"],
    ["users.erase"],
    ["access.grant", { role: "Viewer", scope: GLOBAL }],
  ])
    expect(await refusal(admin.mutate(path, { username, ...more }))).toMatchObject({
      status: 409,
      reason: "USER_ERASED",
    });
  expect(await runBollard(["admin", "recover", username], site.env)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("has been erased"),
  });
  const again = admin.mutate("users.create", { username, name: "New", organization: "CON1" });
  expect((await refusal(again)).reason).toBe("ALREADY_EXISTS");
  expect((await refusal(site.anonymous.signIn(username, password))).reason).toBe("INVALID_CREDENTIALS");
});

test("only a disabled user is erased, by their own administrator, who holds as much and has signed in lately", async () => {
  const user = await addPerson(site, "CON1", [
    ["Viewer", atContract("C2")],
    ["Viewer", atOrganization("CON1")],
  ]);
  expect(await refusal(erase(admin, user))).toMatchObject({ status: 409, reason: "USER_NOT_DISABLED" });
  await disable(user);
  expect((await refusal(erase(con2Admin, user))).status).toBe(404);
  expect((await refusal(erase(con1, user))).status).toBe(403);
  expect((await refusal(erase(con1Admin, user))).reason).toBe("EXCEEDS_OWN_RIGHTS");
  await con1Admin.mutate("access.revoke", { id: user.grantIds[0] });
  const stale = await sessionOf(site, con1Admin.username);
  await site.arrange("update sessions set created_at = created_at - interval 1 hour where id = ?", [stale.sessionId]);
  expect((await refusal(erase(stale, user))).reason).toBe("CONFIRMATION_REQUIRED");
  expect((await admin.query("users.get", { username: user.username })).erasedAt).toBeNull();
  await erase(con1Admin, user);
  expect(await admin.query("users.get", { username: user.username })).toMatchObject({ name: "–", grants: [] });
});
