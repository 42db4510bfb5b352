import { once } from "node:events";
import { createServer } from "node:http";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { afterAll, beforeAll, expect, test } from "vitest";
import { dependencies } from "@/package.json";
import { sendWebhook } from "@/server/features/outbox/send-webhook";
import { refusal } from "@/tests/support/client";
import { createCookieClient, signedInBrowser } from "@/tests/support/cookie-client";
import { sessionOf } from "@/tests/support/people";
import { rawRequest } from "@/tests/support/raw-request";
import { ADMIN, freePort } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const [keys, otherKeys] = [await generateKeyPair("RS256"), await generateKeyPair("RS256")];
const issuer = `http://127.0.0.1:${await freePort()}`;
const onCurve = await generateKeyPair("ES256");
const answers = { "/keys": { keys: [await exportJWK(keys.publicKey), await exportJWK(onCurve.publicKey)] } };
// A provider that says whatever a test tells it to.
const provider = createServer(({ url }, response) => {
  if (url.startsWith("/moved/")) return response.writeHead(307, { location: url.slice("/moved".length) }).end();
  response
    .writeHead(answers[url] ? 200 : 503, { "content-type": "application/json" })
    .end(JSON.stringify(answers[url]));
});
const DISCOVERY = "/.well-known/openid-configuration";
const discovery = {
  issuer,
  authorization_endpoint: `${issuer}/authorize`,
  token_endpoint: `${issuer}/token`,
  userinfo_endpoint: `${issuer}/user`,
  jwks_uri: `${issuer}/keys`,
  id_token_signing_alg_values_supported: ["RS256", "ES256"],
  code_challenge_methods_supported: ["S256"],
};

let site, admin;
beforeAll(async () => {
  await once(provider.listen(new URL(issuer).port, "127.0.0.1"), "listening");
  site = await startSite({
    OIDC_ISSUER: issuer,
    OIDC_CLIENT_ID: "bollard",
    OIDC_CLIENT_SECRET: "provider-secret",
    PASSWORD_BANNED_WORDS: "Harbourco, แหลมฉบัง",
  });
  admin = await sessionOf(site);
});
afterAll(() => {
  provider.close().closeAllConnections();
  return site.stop();
});

const signedBy =
  (key, alg = "RS256") =>
  (claims) =>
    new SignJWT(claims).setProtectedHeader({ alg }).sign(key.privateKey);

/** Goes to the provider and back, and tells where the browser is sent next. */
async function trip({
  browser = createCookieClient(site),
  query = "",
  claims,
  sign = signedBy(keys),
  meta,
  state,
} = {}) {
  answers[DISCOVERY] = discovery;
  const left = await browser.submit(`signin/oidc${query}`);
  const asked = new URL(left.headers.get("location")).searchParams;
  expect([asked.get("code_challenge_method"), asked.get("scope")]).toEqual(["S256", "openid profile"]);
  const iat = Math.floor(Date.now() / 1000);
  const token = { iss: issuer, aud: "bollard", sub: "alice", nonce: asked.get("nonce"), iat, exp: iat + 60, ...claims };
  answers[DISCOVERY] = { ...discovery, ...meta };
  answers["/token"] = { token_type: "bearer", access_token: "the-providers-own", id_token: await sign(token) };
  const back = await browser.fetch(`/api/auth/callback/oidc?code=1&state=${state ?? asked.get("state")}`);
  return back.headers.get("location").replace(site.url, "");
}

test("an ID token counts only with the provider's signature, issuer, audience, nonce, state and time", async () => {
  expect(await trip({ browser: await signedInBrowser(site, ADMIN), query: "?link" })).toBe("/account");
  expect(await trip()).not.toContain("/login");
  for (const spoilt of [
    { sign: signedBy(otherKeys) },
    { sign: (claims) => new UnsecuredJWT(claims).encode() },
    { claims: { iss: `${issuer}/other` } },
    { claims: { iss: `${issuer}/other` }, meta: { issuer: `${issuer}/other` } },
    { claims: { aud: "another" } },
    { claims: { nonce: "earlier" } },
    { claims: { exp: 1 } },
    { state: "another" },
  ])
    expect(await trip(spoilt), JSON.stringify(spoilt)).toContain("/login?failed=SSO_REFUSED");
});

test("under STRICT_ASVS an ID token must be signed on a curve", async () => {
  site.runtime.settings.STRICT_ASVS = true;
  const landings = [await trip(), await trip({ sign: signedBy(onCurve, "ES256") })];
  site.runtime.settings.STRICT_ASVS = false;
  expect(landings).toEqual([expect.stringContaining("failed=SSO_REFUSED"), "/documents"]);
});

test("the provider's tokens reach neither the browser, the database nor the log", async () => {
  const browser = createCookieClient(site);
  expect(await trip({ browser })).toBe("/documents");
  const tables = (await site.sql("show tables")).map((row) => Object.values(row)[0]);
  const kept = JSON.stringify([
    [...browser.cookies],
    await (await browser.fetch("/api/auth/session")).text(),
    site.logLines,
    await Promise.all(tables.map((table) => site.sql(`select * from ${table}`))),
  ]);
  expect(kept).toContain("LOGIN_SUCCESS");
  for (const name of ["access_token", "id_token"]) expect(kept).not.toContain(answers["/token"][name]);
});

test("no cookie outgrows 4,096 bytes, however long the address to land on", async () => {
  const browser = createCookieClient(site);
  await browser.signIn(ADMIN, { callbackUrl: `/documents?tag=${"ก".repeat(300)}` });
  expect(browser.cookies.size).toBeGreaterThan(3);
  expect([...browser.cookies].filter(([name, { value }]) => name.length + value.length > 4096)).toEqual([]);
});

test("a provider's redirect is not followed", async () => {
  for (const meta of [{ token_endpoint: `${issuer}/moved/token` }, { jwks_uri: `${issuer}/moved/keys` }])
    expect(await trip({ meta })).toContain("failed=SSO_REFUSED");
});

test("a provider that fails is logged with the cause, and lets nobody in", async () => {
  expect(await trip({ meta: { jwks_uri: `${issuer}/away` } })).toContain("failed=SSO_UNAVAILABLE");
  expect(site.logLines.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({ level: "warn", cause: "the provider answers 503" }),
  );
});

test("a password with one of the site's own words is refused, however it is disguised", async () => {
  for (const newPassword of ["My-H4RB0URCO-2024", "Xy7-แหลมฉบัง"]) {
    const change = admin.mutate("auth.changePassword", { currentPassword: ADMIN.password, newPassword });
    expect((await refusal(change)).reason).toBe("PASSWORD_CONTAINS_WORD");
  }
});

test("no file of the checkout, folder listing, debugging route or TRACE is served", async () => {
  const cookie = [...(await signedInBrowser(site, ADMIN)).cookies]
    .map(([name, { value }]) => `${name}=${value}`)
    .join("; ");
  const paths = [
    "/.git/HEAD",
    "/.env",
    "/package.json",
    "/docs/developers/api.md",
    "/_next/static/chunks",
    "/api/pdfjs/cmaps",
  ];
  for (const path of [...paths, "/__nextjs_original-stack-frames", "/_next/../package.json", "/api/metrics"])
    expect([401, 404], path).toContain((await rawRequest(site, `GET ${path}`, { cookie })).status);
  for (const path of ["/login", "/api/health"]) expect((await rawRequest(site, `TRACE ${path}`)).status).toBe(405);
});

test("a request whose length can be read in two ways is refused", async () => {
  for (const headers of [
    { "content-length": "4", "transfer-encoding": "chunked" },
    { "content-length": "4", "Content-Length": "5" },
    { "transfer-encoding ": "chunked" },
  ]) {
    const answer = await rawRequest(site, "POST /api/trpc/auth.login", headers);
    expect([answer.status, answer.headers.get("connection")]).toEqual([400, "close"]);
  }
});

test("an answer names its media type, and text its character set", async () => {
  const types = {
    "/login": /^text\/html; charset=utf-8$/i,
    "/api/health": /^application\/json/,
    "/api/trpc/auth.me": /^application\/json/,
    "/api/exports/audit?format=csv": /^text\/csv; charset=utf-8$/i,
    "/api/nothing": /^application\/json/,
    [`/api/pdfjs/${dependencies["pdfjs-dist"]}/legacy/build/pdf.worker.min.mjs`]: /^text\/javascript; charset=utf-8$/,
    "/icon.svg": /^image\/svg\+xml; charset=utf-8$/i,
  };
  for (const [path, type] of Object.entries(types)) {
    const response = await admin.fetch(path);
    await response.arrayBuffer();
    expect(response.headers.get("content-type"), path).toMatch(type);
  }
});

test("the language's cookie is tied to this host, as the others are", async () => {
  const languageWith = async (name) =>
    /<html lang="(..)"/.exec(await (await site.anonymous.with({ cookie: `${name}=th` }).fetch("/login")).text())[1];
  expect([await languageWith("__Host-bollard-locale"), await languageWith("bollard-locale")]).toEqual(["th", "en"]);
});

test("a mutation takes its declared fields in their types, from a JSON body sent by POST, and nothing else", async () => {
  const send = (body, query = "", type = "application/json") =>
    admin.fetch(`/api/trpc/organizations.create${query}`, { method: "POST", headers: { "content-type": type }, body });
  const fields = '"code":"ACME","name":"Acme"';
  const inQuery = `?input=${encodeURIComponent('{"code":"OTHER","name":"Other"}')}`;
  for (const body of [`{${fields},"id":"mine"}`, '{"code":["ACME"],"name":"Acme"}'])
    expect((await send(body)).status, body).toBe(400);
  expect((await send(`{${fields}}`, "", "text/plain")).status).toBe(415);
  expect((await admin.fetch(`/api/trpc/organizations.create${inQuery}`)).status).toBe(405);
  await send('{"name":"Acme","__proto__":{"code":"PROTO"},"constructor":{"prototype":{"code":"PROTO"}}}');
  expect({}.code).toBeUndefined();
  expect((await send(`{${fields}}`, inQuery)).status).toBe(200);
  expect(await admin.all("organizations.list")).toMatchObject([{ code: "ACME" }]);
});

test("placeholders, escapes and the names of an object's own parts are only text", async () => {
  const names = ["{value} {0, plural} %s %d $& $1", "%2541 &amp;lt; \\u0041", "__proto__", "constructor"];
  for (const [index, name] of names.entries()) {
    await admin.mutate("roles.create", { name, permissions: ["document.read"] });
    await admin.mutate("organizations.create", { code: `N${index}`, name });
    const taken = await refusal(admin.mutate("roles.create", { name, permissions: ["document.read"] }));
    expect(taken.text).toContain(`“${name}”`);
  }
  expect((await admin.all("roles.list")).map(({ name }) => name)).toEqual(expect.arrayContaining(names));
  for (const [index, name] of names.entries())
    expect(await admin.all("organizations.list", { code: `N${index}` })).toMatchObject([{ name }]);
  for (const path of ["/api/auth/constructor", "/api/exports/audit?format=csv&__proto__[format]=x&__proto__=x"])
    expect([400, 404], path).toContain((await admin.fetch(path)).status);
  expect({}.format).toBeUndefined();
});

test("no answer is a script with data in it, and a path that only looks static is not found", async () => {
  const answer = await admin.fetch("/api/trpc/auth.me?callback=steal&jsonp=steal", {
    headers: { accept: "text/javascript" },
  });
  expect([answer.headers.get("content-type"), (await answer.text()).slice(0, 10)]).toEqual([
    "application/json",
    '{"result":',
  ]);
  const browser = await signedInBrowser(site, ADMIN);
  const [script] = /\/_next\/static\/[^"]+\.js/.exec((await browser.visit("/account")).text);
  expect(await (await site.anonymous.fetch(script)).text()).toBe((await browser.visit(script)).text);
  for (const path of ["/account/a.css", "/account.js", "/api/trpc/auth.me/a.js", "/api/trpc/auth.me.js"]) {
    const { status, headers } = await browser.fetch(path);
    expect([status, headers.get("cache-control")], path).toEqual([404, expect.stringContaining("no-store")]);
  }
});

test("a passkey's challenge has 256 bits, and is new each time", async () => {
  const ask = async () => (await site.anonymous.mutate("auth.passkeys.challenge", { alone: true })).challenge;
  const [one, other] = [await ask(), await ask()];
  expect([Buffer.from(one, "base64url").length, one === other]).toEqual([32, false]);
});

test("the webhook's redirect is not followed", async () => {
  answers["/hook"] = {};
  const deliver = (path) => {
    const settings = { ALERT_WEBHOOK_URL: issuer + path, ALERT_WEBHOOK_SECRET: "a".repeat(32) };
    return sendWebhook({ settings, now: site.now }, { body: "{}" }, "id");
  };
  await deliver("/hook");
  await expect(deliver("/moved/hook")).rejects.toMatchObject({ responseCode: 307 });
});

test("ending one of one's sessions needs a sign-in or a confirmation within 15 minutes", async () => {
  const { refreshToken } = await site.signInAsAdmin();
  site.advance(16 * 60);
  const { accessToken } = await site.anonymous.mutate("auth.refresh", { refreshToken });
  const late = site.anonymous.with({ authorization: `Bearer ${accessToken}` });
  const { id } = (await late.query("auth.sessions.list")).find(({ current }) => !current);
  expect((await refusal(late.mutate("auth.sessions.end", { id }))).reason).toBe("CONFIRMATION_REQUIRED");
  await late.mutate("auth.confirm", { password: ADMIN.password });
  await late.mutate("auth.sessions.end", { id });
});
