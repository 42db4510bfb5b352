import { generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { decodeJwt } from "jose";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { totpCode } from "@/tests/support/authenticators";
import { refusal } from "@/tests/support/client";
import { ACCESS, createCookieClient, signedInBrowser } from "@/tests/support/cookie-client";
import { providerKey, startIdentityProvider } from "@/tests/support/identity-provider";
import { tokenOf } from "@/tests/support/mailbox";
import { addPerson, atProject, inDays, sessionOf } from "@/tests/support/people";
import { ADMIN, freePort, layOutProject, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const { password } = ADMIN;
const SECRET = "provider-secret";
let site, provider, port, regular;

const reasonOf = async (call) => (await refusal(call)).reason;
const leave = async (browser, query = "") => (await browser.submit(`signin/oidc${query}`)).headers.get("location");

/** Signs in at the provider, and gives the address that it sends the browser back to. */
async function atProvider(start, subject) {
  const cookies = new Map();
  let url = new URL(start);
  while (url.port === String(port)) {
    if (url.pathname.startsWith("/interaction/")) url.searchParams.set("as", subject);
    const response = await fetch(url, { redirect: "manual", headers: { cookie: [...cookies.values()].join("; ") } });
    for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
    if (!response.headers.has("location")) throw new Error(await response.text());
    url = new URL(response.headers.get("location"), url);
  }
  return url;
}

/** Where the return leads: a path, and the reason if it failed. */
async function comeBack(browser, url) {
  const { pathname, searchParams } = new URL((await browser.fetch(url)).headers.get("location"), site.url);
  return [pathname, searchParams.get("failed")].filter(Boolean).join(" ");
}

const trip = async (browser, subject, query) =>
  comeBack(browser, await atProvider(await leave(browser, query), subject));

async function linkedPerson() {
  const person = await addPerson(site, "CON1", [["Viewer", atProject()]]);
  const [browser, subject] = [await signedInBrowser(site, { ...person, password }), randomUUID()];
  expect(await trip(browser, subject, "?link")).toBe("/account");
  return Object.assign(person, { browser, subject });
}

function alterIdToken(claims, key = providerKey) {
  provider.alter = ({ body }) => {
    if (!body?.id_token) return;
    const payload = Buffer.from(JSON.stringify({ ...decodeJwt(body.id_token), ...claims })).toString("base64url");
    const signed = `${body.id_token.split(".")[0]}.${payload}`;
    body.id_token = `${signed}.${sign("sha256", Buffer.from(signed), key).toString("base64url")}`;
  };
}

beforeAll(async () => {
  port = await freePort();
  site = await startSite({
    OIDC_ISSUER: `http://127.0.0.1:${port}`,
    OIDC_CLIENT_ID: "bollard",
    OIDC_CLIENT_SECRET: SECRET,
  });
  provider = await startIdentityProvider(port, site.url);
  await layOutProject(await sessionOf(site));
  regular = await linkedPerson();
});
beforeEach(() => {
  provider.alter = undefined;
  Object.assign(site.runtime.settings, { OIDC_CLIENT_SECRET: SECRET, REQUIRE_SECOND_FACTOR: "nobody" });
});
afterAll(() => site.stop().then(provider.stop));

test("the trip carries PKCE, state and nonce, in cookies that no script or other host can touch", async () => {
  const browser = createCookieClient(site);
  const start = await leave(browser, "?scope=email&redirect_uri=https://elsewhere.example");
  expect(Object.fromEntries(new URL(start).searchParams)).toMatchObject({
    scope: "openid profile",
    redirect_uri: `${site.url}/api/auth/callback/oidc`,
    code_challenge_method: "S256",
    state: expect.any(String),
    nonce: expect.any(String),
  });
  for (const name of ["pkce", "state", "nonce"])
    expect(browser.cookies.get(`__Host-bollard-${name}`)).toMatchObject({
      httpOnly: true,
      secure: true,
      sameSite: "Lax",
    });
  const back = await atProvider(start, regular.subject);
  const before = new Map(browser.cookies);
  expect(await comeBack(browser, back)).toBe("/documents");
  expect((await browser.query("auth.me")).username).toBe(regular.username);

  const again = createCookieClient(site);
  for (const [name, cookie] of before) again.cookies.set(name, cookie);
  expect(await comeBack(again, back)).toBe("/login SSO_REFUSED");
  const written = JSON.stringify([site.logLines, await site.sql("select * from audit_logs")]);
  for (const secret of [SECRET, back.searchParams.get("code"), regular.subject]) expect(written).not.toContain(secret);
});

test.each([
  ["another browser began the trip", async (browser) => void (await leave(browser))],
  ["the browser began no trip", (browser) => browser.cookies.clear()],
  ["the PKCE verifier is missing", (browser) => browser.cookies.delete("__Host-bollard-pkce")],
  ["the state differs", (_, url) => url.searchParams.set("state", "other")],
  ["the address names another issuer", (_, url) => url.searchParams.set("iss", "https://other.example")],
  ["the ID token is another issuer's", () => alterIdToken({ iss: "https://other.example" })],
  ["the ID token is for another client", () => alterIdToken({ aud: "other" })],
  ["the ID token is of another trip", () => alterIdToken({ nonce: "other" })],
  [
    "the ID token is signed by another key",
    () => alterIdToken({}, generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey),
  ],
  ["the ID token has expired", () => alterIdToken({ exp: 1 })],
])("a return is refused when %s", async (_, spoil) => {
  const browser = createCookieClient(site);
  const back = await atProvider(await leave(browser), regular.subject);
  await spoil(browser, back);
  expect(await comeBack(browser, back)).toBe("/login SSO_REFUSED");
  expect(browser.cookies.has(ACCESS)).toBe(false);
});

describe("the log names what the operator must mend:", () => {
  const alterDiscovery = (fields) => {
    provider.alter = ({ body }) => body?.issuer && Object.assign(body, fields);
  };

  test.each([
    ["OIDC_CLIENT_SECRET", () => Object.assign(site.runtime.settings, { OIDC_CLIENT_SECRET: "expired" })],
    ["without TLS", () => alterDiscovery({ token_endpoint: `http://localhost:${port}/token` })],
    ["answers 503", () => Object.assign(provider, { alter: (answer) => Object.assign(answer, { status: 503 }) })],
  ])("%s", async (cause, spoil) => {
    const browser = createCookieClient(site);
    const back = await atProvider(await leave(browser), regular.subject);
    spoil();
    expect(await comeBack(browser, back)).toBe("/login SSO_UNAVAILABLE");
    expect(site.logLines.join("")).toContain(cause);
  });

  test("OIDC_ISSUER", async () => {
    alterDiscovery({ issuer: "https://other.example" });
    expect(await reasonOf(leave(createCookieClient(site)))).toBe("SSO_UNAVAILABLE");
    expect(site.logLines.join("")).toContain("check OIDC_ISSUER");
  });
});

test("a return counts as a confirmation only as of the sign-in that the provider reports", async () => {
  async function makeToken(auth_time) {
    alterIdToken({ auth_time });
    const browser = createCookieClient(site);
    await trip(browser, regular.subject);
    return browser.mutate("tokens.create", { name: "t", permissions: ["document.read"], expiresAt: inDays(site, 1) });
  }
  const now = Math.floor(site.now().getTime() / 1000);
  for (const time of [undefined, now - 901]) expect(await reasonOf(makeToken(time))).toBe("CONFIRMATION_REQUIRED");
  expect((await makeToken(now - 60)).token).toBeTruthy();
});

test("the policy holds, and a second factor follows: limited like a password, on a ticket that works once", async () => {
  const person = await linkedPerson();
  site.runtime.settings.REQUIRE_SECOND_FACTOR = "everyone";
  const first = createCookieClient(site);
  await trip(first, person.subject);
  expect(await reasonOf(first.query("documents.list"))).toBe("ENROLMENT_REQUIRED");
  const secret = new URL((await first.mutate("auth.totp.begin", { password })).uri).searchParams.get("secret");
  const { recoveryCodes } = await first.mutate("auth.totp.confirm", { code: totpCode(secret, site.now().getTime()) });

  const browser = createCookieClient(site);
  const finish = (code) => browser.submit("callback/credentials", { way: "sso", code });
  for (let guess = 0; guess < 5; guess++) {
    expect(await trip(browser, person.subject)).toBe("/login");
    expect(await reasonOf(finish("abcdef"))).toBe("INVALID_CODE");
  }
  expect(await reasonOf(finish(recoveryCodes[0]))).toBe("RATE_LIMITED");
  expect(await reasonOf(browser.query("auth.me"))).toBe("UNAUTHENTICATED");
  site.advance(61);
  const ticket = browser.cookies.get("__Host-bollard-sso");
  await finish(recoveryCodes[0]);
  await browser.query("documents.list");
  browser.cookies.set(ticket.name, ticket);
  expect(await reasonOf(finish(recoveryCodes[1]))).toBe("FORM_EXPIRED");
});

test("an identity stops working when it is unlinked, or its account is reset or disabled", async () => {
  const admin = await sessionOf(site);
  for (const end of [
    (person) => person.mutate("auth.unlinkSso"),
    ({ username }) => admin.mutate("users.resetFactors", { username }),
    async ({ username }) => {
      const token = tokenOf((await admin.mutate("users.issueLink", { username })).url);
      await site.anonymous.mutate("auth.link.redeem", { token, password: PASSWORD });
    },
    ({ username }) => admin.mutate("users.setActive", { username, active: false }),
  ]) {
    const person = await linkedPerson();
    await end(person);
    expect(await trip(createCookieClient(site), person.subject)).toBe("/login SSO_NOT_LINKED");
  }
});

test("linking needs a recent sign-in, takes nobody's identity, and never turns into a sign-in", async () => {
  expect(await reasonOf(leave(createCookieClient(site), "?link"))).toBe("UNAUTHENTICATED");
  const { browser, username, id } = await linkedPerson();
  expect(await trip(browser, regular.subject, "?link")).toBe("/account SSO_TAKEN");

  const slow = await atProvider(await leave(browser, "?link"), regular.subject);
  site.advance(301);
  expect(await comeBack(browser, slow)).toBe("/account FORM_EXPIRED");
  expect((await browser.query("auth.me")).username).toBe(username);

  await site.arrange("update sessions set created_at = created_at - interval 16 minute where user_id = ?", [id]);
  site.advance(1);
  expect(await reasonOf(leave(browser, "?link"))).toBe("CONFIRMATION_REQUIRED");
});

test("the provider's own words for a refusal reach the server's log", async () => {
  provider.alter = (answer) => {
    if (answer.body?.id_token)
      Object.assign(answer, {
        status: 400,
        body: { error: "invalid_grant", error_description: "AADSTS50011: no such address" },
      });
  };
  expect(await trip(createCookieClient(site), regular.subject)).toBe("/login SSO_REFUSED");
  provider.alter = undefined;
  expect(await trip(createCookieClient(site), "")).toBe("/login SSO_REFUSED");
  const logged = site.logLines.map((line) => JSON.parse(line)).filter(({ providerError }) => providerError);
  expect(logged.slice(-2)).toMatchObject([
    { status: 400, providerError: "invalid_grant", description: "AADSTS50011: no such address" },
    { providerError: "access_denied" },
  ]);
});

test("a PUBLIC_URL with a loopback address is the address that the provider is given", async () => {
  const { settings } = site.runtime;
  const PUBLIC_URL = site.url.replace("localhost", "127.0.0.1");
  Object.assign(settings, { PUBLIC_URL });
  const start = await leave(createCookieClient(site)).finally(() => Object.assign(settings, { PUBLIC_URL: site.url }));
  expect(new URL(start).searchParams.get("redirect_uri")).toBe(`${PUBLIC_URL}/api/auth/callback/oidc`);
});
