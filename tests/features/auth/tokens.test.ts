import { createHash } from "node:crypto";
import { decodeJwt, decodeProtectedHeader, jwtVerify, SignJWT, UnsecuredJWT } from "jose";
import { Secret } from "otpauth";
import { afterAll, beforeAll, expect, test } from "vitest";
import { quickAccount, recordsOf } from "@/tests/support/accounts";
import { totpCode } from "@/tests/support/authenticators";
import { refusal } from "@/tests/support/client";
import { watchRandomSource } from "@/tests/support/random-source";
import { startSite } from "@/tests/support/site";

const JWT_SECRET = "a".repeat(64);
const JWT_REFRESH_SECRET = "r".repeat(64);
const DAY = 86_400;

let site;
beforeAll(async () => {
  site = await startSite({ JWT_SECRET, JWT_REFRESH_SECRET });
});
afterAll(() => site.stop());

const me = (token) => site.anonymous.with({ authorization: `Bearer ${token}` }).query("auth.me");
const refresh = (refreshToken) => site.anonymous.mutate("auth.refresh", { refreshToken });
const newSession = async () => (await quickAccount(site)).signIn();

function signAgain(token, secret, { claims, header } = {}) {
  return new SignJWT({ ...decodeJwt(token), ...claims })
    .setProtectedHeader({ ...decodeProtectedHeader(token), ...header })
    .sign(Buffer.from(secret));
}

function grantGlobally(account, role) {
  return site.arrange(
    "insert into grants (id, user_id, role_id, created_at) select uuid(), ?, id, now() from roles where name = ?",
    [account.id, role],
  );
}

test("the access token is a 15-minute JWT that names the user, each role once, and the session", async () => {
  const account = await quickAccount(site);
  for (const role of ["Viewer", "Viewer", "Auditor"]) await grantGlobally(account, role);
  const { accessToken, expiresIn } = await account.signIn();
  const { payload } = await jwtVerify(accessToken, Buffer.from(JWT_SECRET), { issuer: site.url });
  const [session] = await site.sql("select id from sessions where user_id = ?", [account.id]);
  expect(payload).toMatchObject({
    sub: account.id,
    username: account.username,
    roles: ["Auditor", "Viewer"],
    sid: session.id,
  });
  expect([expiresIn, payload.exp - payload.iat]).toEqual([900, 900]);
  site.advance(880);
  await me(accessToken);
  site.advance(20);
  expect(await refusal(me(accessToken))).toMatchObject({ status: 401, reason: "TOKEN_EXPIRED" });
});

test("the refresh token is a 7-day JWT under its own secret, stored only as a SHA-256 hash", async () => {
  const { refreshToken } = await newSession();
  const { payload } = await jwtVerify(refreshToken, Buffer.from(JWT_REFRESH_SECRET));
  expect(Math.abs(payload.exp - payload.iat - 7 * DAY)).toBeLessThan(5);
  const rows = await site.sql("select * from refresh_tokens where user_id = ?", [payload.sub]);
  expect(rows).toMatchObject([
    { token_id: payload.jti, token_hash: createHash("sha256").update(refreshToken).digest("hex"), is_revoked: 0 },
  ]);
  expect(JSON.stringify(rows)).not.toContain(refreshToken.split(".")[2]);
});

test.each([
  ["accessToken", JWT_SECRET, JWT_REFRESH_SECRET, me],
  ["refreshToken", JWT_REFRESH_SECRET, JWT_SECRET, refresh],
])("the algorithm, issuer, audience, type and secret of the %s are pinned", async (kind, secret, otherSecret, use) => {
  const session = await newSession();
  const token = session[kind];
  const altered = {
    algorithm: await signAgain(token, secret, { header: { alg: "HS512" } }),
    unsigned: new UnsecuredJWT(decodeJwt(token)).encode(),
    issuer: await signAgain(token, secret, { claims: { iss: "https://other.example" } }),
    audience: await signAgain(token, secret, { claims: { aud: "other" } }),
    type: await signAgain(token, secret, { header: { typ: "JWT" } }),
    endless: await signAgain(token, secret, { claims: { exp: undefined } }),
    secret: await signAgain(token, otherSecret),
    ownKey: await signAgain(token, "k".repeat(64), {
      header: { jwk: { kty: "oct", k: Buffer.from("k".repeat(64)).toString("base64url") } },
    }),
    otherKind: session[kind === "accessToken" ? "refreshToken" : "accessToken"],
  };
  for (const [change, bad] of Object.entries(altered))
    expect(await refusal(use(bad)), change).toMatchObject({ status: 401, reason: "UNAUTHENTICATED" });
  await use(await signAgain(token, secret));
});

test.each([
  ["accessToken", JWT_SECRET, me],
  ["refreshToken", JWT_REFRESH_SECRET, refresh],
])("the %s of a live session is refused before its nbf and after its exp", async (kind, secret, use) => {
  const token = (await newSession())[kind];
  const now = Math.floor(site.now().getTime() / 1000);
  const verdict = async (claims) =>
    site.runtime.tokens.verify(kind.replace("Token", ""), await signAgain(token, secret, { claims }), site.now());
  // Asked directly too, since a refresh token that was signed again also fails for its stored hash.
  expect([await verdict({ exp: now - 1 }), await verdict({ nbf: now + 60 })]).toEqual(["expired", "invalid"]);
  for (const claims of [{ exp: now - 1 }, { nbf: now + 60 }])
    expect(await refusal(use(await signAgain(token, secret, { claims })))).toMatchObject({ status: 401 });
  await use(token);
});

test("an authenticator's secret, recovery codes and API tokens are the system's random bytes, 128 bits or more", async () => {
  const account = await quickAccount(site);
  await grantGlobally(account, "Viewer");
  const user = await account.signIn();
  const wasDrawn = watchRandomSource();
  const { uri } = await user.mutate("auth.totp.begin", { password: account.password });
  const secret = new URL(uri).searchParams.get("secret");
  const { recoveryCodes } = await user.mutate("auth.totp.confirm", { code: totpCode(secret, site.now().getTime()) });
  const expiresAt = new Date(site.now().getTime() + DAY * 1000).toISOString();
  const { token } = await user.mutate("tokens.create", { name: "sync", permissions: ["document.read"], expiresAt });
  const drawn = [secret, ...recoveryCodes].map((text) => Secret.fromBase32(text.replaceAll("-", "")).bytes);
  drawn.push(Buffer.from(token.slice(-43), "base64url"));
  expect(drawn.map((bytes) => bytes.length)).toEqual([20, ...Array(10).fill(16), 32]);
  expect(drawn.filter((bytes) => !wasDrawn(bytes))).toEqual([]);
  expect(new Set(recoveryCodes).size).toBe(10);
  expect(JSON.stringify(await site.sql("select * from recovery_codes"))).not.toMatch(
    new RegExp(recoveryCodes[0].replaceAll("-", "-?"), "i"),
  );
});

test("rights come from the database, whatever roles or user a token claims", async () => {
  const { accessToken } = await newSession();
  const claiming = await signAgain(accessToken, JWT_SECRET, { claims: { roles: ["Superadmin"] } });
  expect(await me(claiming)).toMatchObject({ roles: [], permissions: [] });
  const [admin] = await site.sql("select id from users where username = 'admin'");
  const posing = await signAgain(accessToken, JWT_SECRET, { claims: { sub: admin.id } });
  expect(await refusal(me(posing))).toMatchObject({ status: 401 });
});

test("the access token fits in a cookie however many roles its user holds", async () => {
  const account = await quickAccount(site);
  for (let index = 0; index < 15; index++) {
    const name = `${index}${"ก".repeat(78)}`;
    await site.arrange("insert into roles (name, permissions) values (?, '[]')", [name]);
    await grantGlobally(account, name);
  }
  const { accessToken } = await account.signIn();
  expect(accessToken.length).toBeLessThan(3900);
  expect((await me(accessToken)).roles).toHaveLength(15);
});

test("five refreshes at once all stay signed in; the same token 11 s later ends the session and is audited", async () => {
  const account = await quickAccount(site);
  const [first, bystander] = [await account.signIn(), await account.signIn()];
  const racers = await Promise.all(Array.from({ length: 5 }, () => refresh(first.refreshToken)));
  for (const { accessToken } of racers) await me(accessToken);
  expect(new Set(racers.map(({ refreshToken }) => refreshToken)).size).toBe(1);
  expect(racers[0].refreshToken).not.toBe(first.refreshToken);

  site.advance(11);
  const latest = await refresh(racers[4].refreshToken);
  expect(await recordsOf(site, account, "TOKEN_REUSED")).toEqual([]);
  expect(await refusal(refresh(first.refreshToken))).toMatchObject({ status: 401, reason: "SESSION_ENDED" });
  expect(await refusal(me(latest.accessToken))).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await refusal(refresh(latest.refreshToken))).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await recordsOf(site, account, "TOKEN_REUSED")).toHaveLength(1);
  await me(bystander.accessToken);
});

test("using a spent token within its ten seconds does not prolong them", async () => {
  const { refreshToken } = await newSession();
  await refresh(refreshToken);
  site.advance(7);
  await refresh(refreshToken);
  site.advance(4);
  expect(await refusal(refresh(refreshToken))).toMatchObject({ reason: "SESSION_ENDED" });
});

test("a program's session has no idle limit, and rotation never extends its seven days", async () => {
  const first = await newSession();
  site.advance(7 * DAY - 60);
  const last = await refresh(first.refreshToken);
  expect(decodeJwt(last.refreshToken).exp).toBe(decodeJwt(first.refreshToken).exp);
  await me(last.accessToken);
  site.advance(60);
  expect(await refusal(me(last.accessToken))).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await refusal(refresh(last.refreshToken))).toMatchObject({ reason: "SESSION_ENDED" });
});
