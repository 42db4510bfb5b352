import { afterAll, beforeAll, expect, test } from "vitest";
import { ACCESS } from "@/tests/support/cookie-client";
import { connectTls, rawRequest } from "@/tests/support/raw-request";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const FRONTEND_URL = "https://front.example";

let site;
let admin;
const places = {};
beforeAll(async () => {
  site = await startSite({ FRONTEND_URL });
  admin = await site.signInAsAdmin();
  await layOutProject(admin);
  const document = { project: "PORT3", number: "1", title: "Plan", originator: "OWNER" };
  places.FILE = `/api/files/${(await admin.upload((await admin.mutate("documents.create", document)).id, "text")).id}`;
  places.SCRIPT = /\/_next\/static\/[^"]+\.js/.exec(await (await site.anonymous.fetch("/login")).text())[0];
});
afterAll(() => site.stop());

const send = (line, headers) =>
  rawRequest(
    site,
    line.replace(/FILE|SCRIPT/, (name) => places[name]),
    { cookie: `${ACCESS}=${admin.accessToken}`, ...headers },
  );

function expectSecurityHeaders(headers) {
  expect(Object.fromEntries(headers)).toMatchObject({
    "strict-transport-security": "max-age=31536000; includeSubDomains; preload",
    "x-frame-options": "DENY",
    "x-content-type-options": "nosniff",
    "x-xss-protection": "0",
    "referrer-policy": "same-origin",
    "cross-origin-opener-policy": "same-origin",
  });
  expect([headers.has("x-powered-by"), headers.has("server")]).toEqual([false, false]);
  const policy = headers.get("content-security-policy").replace(/ 'nonce-[\w+/]{24}'/, "");
  expect(policy.split("; ")).toEqual([
    "default-src 'self'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
    "report-uri /api/csp-report",
  ]);
}

test.each([
  ["a public page", "GET /login", 200, { cookie: "" }],
  ["a private page", "GET /documents", 200],
  ["the gate's redirect", "GET /documents", 307, { cookie: "" }],
  ["a page's redirect", "GET /", 307],
  ["the redirect of a trailing slash", "GET /login/", 308],
  ["the redirect of a doubled slash", "GET //login", 308],
  ["a route's redirect", "GET /api/session/resume", 303],
  ["a missing page", "GET /nothing", 404],
  ["a missing route", "GET /api/nothing", 404],
  ["a missing static file", "GET /_next/static/nothing.js", 404],
  ["the image optimiser, which is off", "GET /_next/image?url=/icon.svg&w=64&q=75", 404],
  ["a path that does not decode", "GET /%ff", 404],
  ["a path that climbs out of the static files", "GET /_next/static/../..FILE", 404],
  ["the same, encoded", "GET /_next/static/%2e%2E/%2e.FILE", 404],
  ["a POST to a page", "POST /login", 405],
  ["a method that a route lacks", "DELETE /api/health", 405],
  ["a method that a file's route lacks", "DELETE FILE", 405],
  ["a result", "GET /api/trpc/auth.me", 200],
  ["an API error", "GET /api/trpc/auth.me", 401, { cookie: "" }],
  ["next-auth's answer", "GET /api/auth/csrf", 200],
  ["a preflight", "OPTIONS /api/trpc/auth.me", 204],
  ["a download", "GET FILE", 200],
  ["a range", "GET FILE", 206, { range: "bytes=0-1" }],
  ["a range past the end", "GET FILE", 416, { range: "bytes=9-" }],
  ["an unknown expectation", "GET /login", 417, { expect: "nothing" }],
  ["a request to switch protocol", "GET /api/health", 200, { connection: "upgrade", upgrade: "h2c" }],
])("the security headers and no-store come with %s", async (_, line, status, sent) => {
  const response = await send(line, sent);
  expect(response.status).toBe(status);
  expectSecurityHeaders(response.headers);
  expect(response.headers.get("cache-control")).toContain("no-store");
});

test("static files have the security headers too, and may be cached", async () => {
  const [script, icon] = [await send("GET SCRIPT"), await send("GET /icon.svg")];
  for (const { status, headers } of [script, icon]) {
    expect(status).toBe(200);
    expectSecurityHeaders(headers);
  }
  expect(script.headers.get("cache-control")).toContain("immutable");
});

test("a script comes in Brotli to those who accept it, and is the same script", async () => {
  const get = (encodings, path = places.SCRIPT) =>
    site.anonymous.fetch(path, { headers: { "accept-encoding": encodings } });
  const script = await (await get("identity")).text();
  for (const [encodings, isBrotli] of [
    ["gzip, deflate, br, zstd", true],
    ["br;q=0.5", true],
    ["gzip, br;q=0", false],
    ["gzip", false],
  ]) {
    const response = await get(encodings);
    expect(response.headers.get("content-encoding") === "br").toBe(isBrotli);
    expect(response.headers.get("vary")).toContain("Accept-Encoding");
    expect(response.headers.get("cache-control")).toContain("immutable");
    expect(await response.text()).toBe(script);
  }
  expect((await get("br", "/_next/static/chunks/nothing.js")).status).toBe(404);
});

test("a request that is not HTTP, or whose headers are too large, is refused with the headers", async () => {
  const answers = [await send("NOT HTTP AT ALL"), await send("GET /", { padding: "x".repeat(17_000) })];
  expect(answers.map(({ status, headers }) => [status, headers.get("x-frame-options")])).toEqual([
    [400, "DENY"],
    [431, "DENY"],
  ]);
});

test("the host localhost alone gets no HSTS", async () => {
  for (const line of ["GET /account", "GET /api/health"]) {
    const hasHsts = async (host) => (await send(line, { host })).headers.has("strict-transport-security");
    expect([await hasHsts("localhost:3443"), await hasHsts("localhost.example")]).toEqual([false, true]);
  }
});

test("a page's scripts carry a nonce that is new each time and not the client's to choose", async () => {
  const browser = site.anonymous.with({
    cookie: `${ACCESS}=${admin.accessToken}`,
    "content-security-policy": "script-src 'nonce-chosen'",
  });
  const nonces = new Set();
  for (const path of ["/invitation", "/invitation", "/documents", "/nothing"]) {
    const response = await browser.fetch(path);
    const [, nonce] = /'nonce-([\w+/]{24})'/.exec(response.headers.get("content-security-policy"));
    const html = await response.text();
    for (const tag of html.match(/<script[^>]*>/g)) expect(tag).toContain(`nonce="${nonce}"`);
    expect(html).not.toMatch(/<(script|link|img)[^>]* (src|href)="(https?:)?\/\//);
    nonces.add(nonce);
  }
  expect(nonces.size).toBe(4);
});

test("a report of blocked content is logged without its addresses, and anything else is refused", async () => {
  const post = async (body) => (await site.anonymous.fetch("/api/csp-report", { method: "POST", body })).status;
  const report = {
    "document-uri": `${site.url}/documents?query=zebra`,
    "effective-directive": "img-src",
    "blocked-uri": "https://tracker.example/zebra.png",
  };
  expect(await post(JSON.stringify({ "csp-report": report }))).toBe(204);
  expect([await post("zebra"), await post("{}"), await post("x".repeat(17_000))]).toEqual([400, 400, 413]);
  expect(site.logLines.map((line) => JSON.parse(line)).filter(({ directive }) => directive)).toMatchObject([
    { directive: "img-src", blocked: "tracker.example" },
  ]);
  expect(site.logLines.join()).not.toContain("zebra");
});

test("CORS allows FRONTEND_URL, with credentials, five methods and two headers", async () => {
  const allowed = { "access-control-allow-origin": FRONTEND_URL, "access-control-allow-credentials": "true" };
  const preflight = await send("OPTIONS /api/trpc/auth.login", { origin: FRONTEND_URL });
  expect(Object.fromEntries(preflight.headers)).toMatchObject({
    ...allowed,
    "access-control-allow-methods": "GET, POST, PUT, PATCH, DELETE",
    "access-control-allow-headers": "Content-Type, Authorization",
  });
  for (const line of ["GET /api/trpc/auth.me", "GET /api/trpc/nothing", "GET FILE"]) {
    const { headers } = await send(line, { origin: FRONTEND_URL });
    expect(Object.fromEntries(headers)).toMatchObject({ ...allowed, vary: expect.stringContaining("Origin") });
  }
});

test("CORS allows no other origin", async () => {
  for (const origin of ["null", "http://front.example", `${FRONTEND_URL}.other.example`]) {
    for (const method of ["OPTIONS", "GET"]) {
      const { headers } = await send(`${method} /api/trpc/auth.me`, { origin });
      expect([...headers.keys()].filter((name) => name.startsWith("access-control-"))).toEqual([]);
    }
  }
});

test("TLS prefers AES-256-GCM, agrees its keys on a curve, and takes no suite with a short tag", async () => {
  const socket = await connectTls(site, { ciphers: "TLS_AES_128_GCM_SHA256:TLS_AES_256_GCM_SHA384" });
  expect([socket.getCipher().name, socket.getEphemeralKeyInfo().type]).toEqual(["TLS_AES_256_GCM_SHA384", "ECDH"]);
  socket.destroy();
  const weaker = { ciphers: "TLS_AES_128_CCM_8_SHA256" };
  await expect(connectTls(site, weaker)).rejects.toMatchObject({
    code: expect.stringContaining("HANDSHAKE_FAILURE"),
  });
});

test("TLS 1.3 connects and TLS 1.2 does not", async () => {
  const socket = await connectTls(site);
  expect(socket.getProtocol()).toBe("TLSv1.3");
  socket.destroy();
  await expect(connectTls(site, { maxVersion: "TLSv1.2" })).rejects.toMatchObject({
    code: "ERR_SSL_TLSV1_ALERT_PROTOCOL_VERSION",
  });
});
