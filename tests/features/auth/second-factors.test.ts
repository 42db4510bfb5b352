import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import en from "@/messages/en.json";
import { lockUser } from "@/server/features/accounts/find-user";
import { endSessionsOf } from "@/server/features/auth/sessions/end-sessions";
import { openSession } from "@/server/features/auth/sessions/open-session";
import { inTransaction, systemContext } from "@/server/guard/context";
import { softPasskey, totpCode } from "@/tests/support/authenticators";
import { refusal } from "@/tests/support/client";
import { createCookieClient } from "@/tests/support/cookie-client";
import { addDocument, eventually } from "@/tests/support/files";
import { startMailbox, tokenOf } from "@/tests/support/mailbox";
import { addPerson, atContract, atOrganization, atProject, GLOBAL, inDays, sessionOf } from "@/tests/support/people";
import { ADMIN, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const { password } = ADMIN;
let site, admin, mailbox;
beforeAll(async () => {
  mailbox = await startMailbox();
  site = await startSite({ SMTP_URL: mailbox.url, ALERTS_OFF: "privileged-grant" });
  await layOutProject(await sessionOf(site));
});
beforeEach(async () => {
  // To the start of a step, so that no test straddles two.
  site.advance(90 - (site.now().getTime() % 30_000) / 1000);
  site.runtime.settings.REQUIRE_SECOND_FACTOR = "nobody";
  admin = await sessionOf(site);
});
afterAll(() => site.stop().then(() => mailbox.stop()));

const reasonOf = async (call) => (await refusal(call)).reason;
const login = (username, more) => site.anonymous.mutate("auth.login", { username, password, ...more });
const challenge = (alone) => site.anonymous.mutate("auth.passkeys.challenge", { alone });
const byPasskey = (answer) =>
  createCookieClient(site).submit("callback/credentials", { way: "passkey", passkey: JSON.stringify(answer) });

async function importUser(client) {
  const body = "username,name,organization\nimported,Imported,CON1";
  return (await (await client.fetch("/api/imports/users", { method: "POST", body })).json()).error?.data.reason;
}

async function withTotp(person) {
  const secret = new URL((await person.mutate("auth.totp.begin", { password })).uri).searchParams.get("secret");
  const code = (seconds = 0) => totpCode(secret, site.now().getTime() + seconds * 1000);
  return Object.assign(person, { secret, code }, await person.mutate("auth.totp.confirm", { code: code() }));
}

async function withPasskey(person) {
  const key = softPasskey(site.url);
  const passkey = key.create(await person.mutate("auth.passkeys.begin"));
  return Object.assign(person, { key }, await person.mutate("auth.passkeys.add", { name: "Phone", passkey }));
}

describe("an authenticator app", () => {
  test("takes a code 25 s off, with or without a space, once; and not one that is two steps off", async () => {
    const { username, code, secret } = await withTotp(await addPerson(site, "CON1"));
    expect(await refusal(login(username))).toMatchObject({
      status: 401,
      reason: "SECOND_FACTOR_REQUIRED",
      factors: ["totp"],
    });
    expect(await reasonOf(login(username, { code: code() }))).toBe("INVALID_CODE");
    site.advance(90);
    expect(await reasonOf(login(username, { code: code(60) }))).toBe("INVALID_CODE");
    expect(await reasonOf(login(username, { code: code(), password: "wrong" }))).toBe("INVALID_CREDENTIALS");
    await login(username, { code: code(-25).replace(/^.../, "$& ") });
    const twice = await Promise.allSettled([login(username, { code: code() }), login(username, { code: code() })]);
    expect(twice.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
    expect(
      JSON.stringify([await site.sql("select * from totp_factors"), await site.sql("select * from audit_logs")]),
    ).not.toContain(secret);
  });

  test("counts only once confirmed, and then ends the sessions that a password alone opened", async () => {
    const person = await addPerson(site, "CON1");
    expect(await reasonOf(person.mutate("auth.totp.begin", { password: "wrong" }))).toBe("WRONG_PASSWORD");
    await person.mutate("auth.totp.begin", { password });
    expect(await reasonOf(person.mutate("auth.totp.confirm", { code: "12345" }))).toBe("WRONG_CODE");
    expect(await reasonOf(person.mutate("auth.totp.remove"))).toBe("NOT_FOUND");
    const other = await site.anonymous.signIn(person.username, password);
    await withTotp(person);
    expect(await reasonOf(other.query("auth.me"))).toBe("SESSION_ENDED");
    await person.query("auth.me");
  });

  test("a recovery code works once, however it is typed, and only for its owner", async () => {
    const person = await withPasskey(await addPerson(site, "CON1"));
    const other = await withPasskey(await addPerson(site, "CON1"));
    const [first, second] = person.recoveryCodes;
    expect(await reasonOf(login(other.username, { code: first }))).toBe("INVALID_CODE");
    await login(person.username, { code: ` ${first.toUpperCase().replaceAll("-", " ")}` });
    expect(await reasonOf(login(person.username, { code: first }))).toBe("INVALID_CODE");
    expect((await person.query("auth.security")).recoveryCodesLeft).toBe(9);
    await person.mutate("auth.renewRecoveryCodes");
    expect(await reasonOf(login(person.username, { code: second }))).toBe("INVALID_CODE");
  });

  test("guesses at a code are limited by the minute, and by the account from any address", async () => {
    const { username, code } = await withTotp(await addPerson(site, "CON1"));
    for (let guess = 0; guess < 5; guess++)
      expect(await reasonOf(login(username, { code: "abcdef" }))).toBe("INVALID_CODE");
    expect(await reasonOf(login(username, { code: code(30) }))).toBe("RATE_LIMITED");
    // As after a long attack from an address that the account knows, which is spared the delay on passwords.
    await site.sql("update sign_in_failures set failures = 19 where failures = 5");
    await site.sql(
      "insert into known_devices select id, sha2('address 203.0.113.5', 256), now() from users where username = ?",
      [username],
    );
    const elsewhere = () =>
      site.anonymous.from("203.0.113.5").mutate("auth.login", { username, password, code: code(30) });
    expect(await reasonOf(elsewhere())).toBe("RATE_LIMITED");
    await admin.mutate("users.unlock", { username });
    await elsewhere();
  });

  test("a right password between guesses at a code clears none of them", async () => {
    const person = await withTotp(await addPerson(site, "CON1"));
    const confirm = (code) => reasonOf(person.mutate("auth.confirm", { password, code }));
    for (let guess = 0; guess < 5; guess++) {
      expect(await confirm("abcdef")).toBe("WRONG_CODE");
      if (guess === 2) await person.mutate("auth.totp.begin", { password });
    }
    expect(await confirm(person.code(30))).toBe("RATE_LIMITED");
  });

  test("neither the browser's form nor a reset link skips it", async () => {
    const { username, code } = await withTotp(await addPerson(site, "CON1"));
    const browser = createCookieClient(site);
    expect(await reasonOf(browser.signIn({ username, password }))).toBe("SECOND_FACTOR_REQUIRED");
    expect(await reasonOf(browser.submit("callback/credentials", { way: "sso", username, code: code(30) }))).toBe(
      "FORM_EXPIRED",
    );
    expect(await reasonOf(browser.query("auth.me"))).toBe("UNAUTHENTICATED");
    const { url } = await admin.mutate("users.issueLink", { username });
    expect(
      await site.anonymous.mutate("auth.link.redeem", { token: tokenOf(url), password: PASSWORD }),
    ).toBeUndefined();
    expect(await reasonOf(login(username, { password: PASSWORD }))).toBe("SECOND_FACTOR_REQUIRED");
    await browser.signIn({ username, password: PASSWORD }, { code: code(30) });
    expect((await browser.query("auth.me")).username).toBe(username);
  });
});

describe("a passkey", () => {
  test("signs in alone only if it verified its user, for this origin, once", async () => {
    const { key, username } = await withPasskey(await addPerson(site, "CON1"));
    for (const flaw of [{ verified: false }, { origin: "https://evil.example" }])
      expect(await reasonOf(byPasskey(key.get(await challenge(true), flaw)))).toBe("INVALID_CREDENTIALS");
    expect(await reasonOf(byPasskey(key.get({ challenge: "bWFkZSB1cA" })))).toBe("INVALID_CREDENTIALS");
    const answer = key.get(await challenge(true));
    await byPasskey(answer);
    expect(await reasonOf(byPasskey(answer))).toBe("INVALID_CREDENTIALS");
    const late = key.get(await challenge(true));
    site.advance(301);
    expect(await reasonOf(byPasskey(late))).toBe("INVALID_CREDENTIALS");
    expect((await admin.all("audit.list", { username, action: "LOGIN_SUCCESS" }))[0].details.method).toBe("passkey");
    await admin.mutate("users.setActive", { username, active: false });
    expect(await reasonOf(byPasskey(key.get(await challenge(true))))).toBe("INVALID_CREDENTIALS");
  });

  test("is a second factor for its owner alone, until it is removed", async () => {
    const [person, other] = [
      await withPasskey(await addPerson(site, "CON1")),
      await withPasskey(await addPerson(site, "CON2")),
    ];
    expect(await reasonOf(login(person.username, { passkey: other.key.get(await challenge(false)) }))).toBe(
      "INVALID_CODE",
    );
    await login(person.username, { passkey: person.key.get(await challenge(false), { verified: false }) });
    const [{ id }] = (await person.query("auth.security")).passkeys;
    expect(await reasonOf(other.mutate("auth.passkeys.remove", { id }))).toBe("NOT_FOUND");
    await person.mutate("auth.passkeys.remove", { id });
    expect(await reasonOf(byPasskey(person.key.get(await challenge(true))))).toBe("INVALID_CREDENTIALS");
    expect((await person.query("auth.security")).recoveryCodesLeft).toBe(0);
    const forOther = softPasskey(site.url).create(await other.mutate("auth.passkeys.begin"));
    expect(await reasonOf(person.mutate("auth.passkeys.add", { name: "x", passkey: forOther }))).toBe(
      "PASSKEY_INVALID",
    );
  });
});

test("ending an account's sessions also ends one that is being opened at that moment", async () => {
  const { id } = await addPerson(site, "CON1");
  const ctx = systemContext(site.runtime);
  let ending;
  const { session } = await inTransaction(ctx, async (tx) => {
    const issued = await openSession(tx, await lockUser(tx, id), { kind: "api" });
    ending = inTransaction(ctx, (other) => endSessionsOf(other, id));
    const waiting = "select 1 from information_schema.processlist where info like 'select%from `users`%for update'";
    await eventually(() => site.sql(waiting)).toHaveLength(1);
    return issued;
  });
  await ending;
  expect(await site.sql("select 1 from sessions where id = ? and ended_at is null", [session.id])).toEqual([]);
});

test("the policy holds back those whom it names, tokens included, until they enrol", async () => {
  const viewer = await addPerson(site, "CON1", [["Viewer", atProject()]]);
  const manager = await addPerson(site, "CON1", [["Contract Admin", atContract("C1")]]);
  const { token } = await manager.mutate("tokens.create", {
    name: "t",
    permissions: ["document.read"],
    expiresAt: inDays(site, 1),
  });
  site.runtime.settings.REQUIRE_SECOND_FACTOR = "administrators";
  site.advance(1);
  await viewer.query("documents.list");
  for (const client of [manager, site.anonymous.with({ authorization: `Bearer ${token}` })])
    expect(await reasonOf(client.query("documents.list"))).toBe("ENROLMENT_REQUIRED");
  await withPasskey(manager);
  await manager.query("documents.list");
  const [{ id }] = (await manager.query("auth.security")).passkeys;
  expect(await reasonOf(manager.mutate("auth.passkeys.remove", { id }))).toBe("LAST_FACTOR");
  site.runtime.settings.REQUIRE_SECOND_FACTOR = "everyone";
  site.advance(1);
  expect(await reasonOf(viewer.query("documents.list"))).toBe("ENROLMENT_REQUIRED");
});

test("sensitive changes need a confirmation after 15 minutes, which a refresh does not give", async () => {
  const { username, code } = await withTotp(await addPerson(site, null, [["Superadmin", GLOBAL]]));
  const colleague = await withPasskey(await addPerson(site, "CON1"));
  await admin.mutate("roles.create", { name: "Reader", permissions: ["document.read"] });
  const { refreshToken } = await login(username, { code: code(30) });
  site.advance(15 * 60 + 1);
  const { accessToken } = await site.anonymous.mutate("auth.refresh", { refreshToken });
  const stale = site.anonymous.with({ authorization: `Bearer ${accessToken}` });
  const sensitive = Object.entries({
    "auth.totp.begin": { password },
    "auth.passkeys.begin": undefined,
    "auth.renewRecoveryCodes": undefined,
    "auth.setEmail": { email: "new@example.com" },
    "tokens.create": { name: "t", permissions: ["document.read"], expiresAt: inDays(site, 1) },
    "access.grant": { username: colleague.username, role: "Auditor", scope: atProject() },
    "roles.update": { name: "Reader", permissions: ["document.read", "user.manage"] },
    "users.update": { username: colleague.username, email: "other@example.com" },
    "users.resetFactors": { username: colleague.username },
    "users.issueLink": { username },
    "users.unlock": { username },
    "auth.totp.remove": undefined,
  });
  for (const [path, input] of sensitive)
    expect(await reasonOf(stale.mutate(path, input)), path).toBe("CONFIRMATION_REQUIRED");
  await stale.mutate("users.endSessions", { username: colleague.username });
  await stale.mutate("access.grant", { username: colleague.username, role: "Viewer", scope: atProject() });
  expect(await reasonOf(stale.mutate("auth.confirm", { password }))).toBe("WRONG_CODE");
  expect(await reasonOf(stale.mutate("auth.confirm", { code: code() }))).toBe("WRONG_PASSWORD");
  await stale.mutate("auth.confirm", { password, code: code() });
  for (const [path, input] of sensitive) await stale.mutate(path, input);
});

test("the user is told of a new device, and of a reset, which only a higher administrator can make", async () => {
  const person = await withPasskey(await addPerson(site, "CON1", [["Viewer", atContract("C1")]]));
  const { username } = person;
  await person.mutate("auth.setEmail", { email: "told@example.com" });
  const subjects = () => mailbox.to("told@example.com").map(({ subject }) => subject);
  for (const code of person.recoveryCodes.slice(0, 2))
    await site.anonymous.from("198.51.100.9").mutate("auth.login", { username, password, code });
  const employer = await addPerson(site, "CON1", [["Org Admin", atOrganization("CON1")]]);
  expect(await reasonOf(employer.mutate("users.resetFactors", { username }))).toBe("EXCEEDS_OWN_RIGHTS");
  await admin.mutate("users.resetFactors", { username });
  await eventually(subjects).toEqual([
    "Bollard: Sign-in from a new device",
    "Bollard: Second factors reset by an administrator",
  ]);
  expect(mailbox.to("told@example.com")[0].text).toContain("198.51.100.9");
  expect(await reasonOf(person.query("auth.me"))).toBe("SESSION_ENDED");
  const events = await (await site.anonymous.signIn(username, password)).query("auth.events");
  expect(events.filter(({ newDevice, byAnother }) => newDevice || byAnother).map(({ action }) => action)).toEqual([
    "FACTORS_RESET",
    "LOGIN_SUCCESS",
  ]);
});

test("the user is told of each change to how they sign in, and of a new address at the old one", async () => {
  const person = await addPerson(site, "CON1");
  await person.mutate("auth.setEmail", { email: "changes@example.com" });
  await withTotp(person);
  await person.mutate("auth.renewRecoveryCodes");
  await person.mutate("auth.totp.remove");
  await person.mutate("auth.changePassword", { currentPassword: password, newPassword: PASSWORD });
  await person.mutate("auth.setEmail", { email: "elsewhere@example.com" });
  const told = ["FACTOR_ADDED", "RECOVERY_CODES_RENEWED", "FACTOR_REMOVED", "PASSWORD_CHANGED", "EMAIL_CHANGED"];
  await eventually(() =>
    mailbox
      .to("changes@example.com")
      .map(({ subject }) => subject)
      .sort(),
  ).toEqual(told.map((action) => `Bollard: ${en.actions[action]}`).sort());
});

describe("an API token", () => {
  async function tokenFor(owner, permissions, days = 1) {
    const made = await owner.mutate("tokens.create", {
      name: "Nightly sync",
      permissions,
      expiresAt: inDays(site, days),
    });
    return Object.assign(site.anonymous.with({ authorization: `Bearer ${made.token}` }), made);
  }

  test("holds what was chosen and no more than its owner holds now, and is audited under its name", async () => {
    const owner = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
    expect(await reasonOf(tokenFor(owner, ["audit.read"]))).toBe("EXCEEDS_OWN_RIGHTS");
    const script = await tokenFor(owner, ["document.read", "document.create"]);
    expect(script.token).toMatch(/^bollard_pat_[\w-]{43}$/);
    const id = await addDocument(script, { contract: "C1" });
    const file = await script.upload(id, "text");
    expect(await reasonOf(script.download(file.id))).toBe("FORBIDDEN");
    expect(await reasonOf(script.upload(id, "more", { revision: "B" }))).toBe("FORBIDDEN");
    expect((await admin.all("audit.list", { entityId: id, action: "DOCUMENT_CREATED" }))[0]).toMatchObject({
      username: owner.username,
      details: { token: "Nightly sync" },
    });
    expect(await owner.all("tokens.list")).toMatchObject([{ id: script.id, lastUsedAt: expect.any(String) }]);
    expect(
      JSON.stringify([
        await site.sql("select * from api_tokens"),
        await site.sql("select * from audit_logs"),
        site.logLines,
      ]),
    ).not.toContain(script.token.slice(12));
    await admin.mutate("access.revoke", { id: owner.grantIds[0] });
    expect(await reasonOf(script.query("documents.get", { id }))).toBe("NOT_FOUND");
  });

  test("cannot manage credentials, or give more than it holds", async () => {
    const { username, sessionId } = await withPasskey(await addPerson(site, "CON1"));
    const script = await tokenFor(admin, (await admin.query("auth.me")).permissions);
    const forbidden = {
      "tokens.create": { name: "t", permissions: ["document.read"], expiresAt: inDays(site, 1) },
      "auth.changePassword": { currentPassword: password, newPassword: PASSWORD },
      "auth.confirm": { password },
      "auth.passkeys.begin": undefined,
      "users.create": { username: "by.script", name: "New", organization: "CON1", password: PASSWORD },
      "users.issueLink": { username },
      "users.resetFactors": { username },
      "users.forcePasswordChange": { username },
      "users.unlock": { username },
      "users.endSession": { username, id: sessionId },
      "users.endSessions": { username },
      "users.setActive": { username, active: true },
      "users.update": { username, email: "thief@example.com" },
      "access.grant": { username, role: "Superadmin", scope: GLOBAL },
    };
    for (const [path, input] of Object.entries(forbidden))
      expect(await reasonOf(script.mutate(path, input)), path).toBe("NOT_WITH_API_TOKEN");
    expect(await importUser(script)).toBe("NOT_WITH_API_TOKEN");
    const granter = await tokenFor(admin, ["access.grant", "document.read", "document.download"]);
    await granter.mutate("access.grant", { username, role: "Viewer", scope: GLOBAL });
    expect(await reasonOf(granter.mutate("access.grant", { username, role: "Editor", scope: GLOBAL }))).toBe(
      "EXCEEDS_OWN_RIGHTS",
    );
    await script.mutate("users.setActive", { username, active: false });
  });

  test("ends when it expires or is revoked, and for good when its owner is disabled", async () => {
    const owner = await addPerson(site, "CON1", [["Viewer", atProject()]]);
    const [brief, revoked, last] = await Promise.all(
      [0.001, 1, 1].map((days) => tokenFor(owner, ["document.read"], days)),
    );
    await revoked.query("auth.me");
    expect(await reasonOf(admin.mutate("tokens.revoke", { id: revoked.id }))).toBe("NOT_FOUND");
    await owner.mutate("tokens.revoke", { id: revoked.id });
    expect(await reasonOf(revoked.query("auth.me"))).toBe("UNAUTHENTICATED");
    site.advance(90);
    expect(await reasonOf(brief.query("auth.me"))).toBe("API_TOKEN_EXPIRED");
    await last.query("auth.me");
    for (const active of [false, true]) await admin.mutate("users.setActive", { username: owner.username, active });
    expect(await reasonOf(last.query("auth.me"))).toBe("UNAUTHENTICATED");
  });
});
