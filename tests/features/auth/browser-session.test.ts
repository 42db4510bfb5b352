import { afterAll, beforeAll, expect, test } from "vitest";
import { quickAccount, recordsOf } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { ACCESS, createCookieClient, REFRESH, signedInBrowser } from "@/tests/support/cookie-client";
import { rawRequest } from "@/tests/support/raw-request";
import { ADMIN } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
beforeAll(async () => {
  site = await startSite({ FRONTEND_URL: "https://front.example" });
});
afterAll(() => site.stop());

test("a browser gets its tokens in HttpOnly, Secure, SameSite, __Host- cookies, and in no body", async () => {
  const browser = createCookieClient(site);
  const answers = [await browser.signIn(ADMIN)];
  const issued = [...browser.cookies.values()];
  answers.push(await browser.refresh(), await browser.fetch("/api/auth/session"), await browser.fetch("/account"));
  const cookies = [...issued, ...browser.cookies.values()];
  for (const cookie of cookies) {
    expect(cookie).toMatchObject({ httpOnly: true, secure: true, sameSite: "Lax", path: "/" });
    expect(cookie.name).toMatch(/^__Host-/);
  }
  const tokens = cookies.filter(({ name }) => name === ACCESS || name === REFRESH).map(({ value }) => value);
  expect(new Set(tokens).size).toBe(4);
  const bodies = (await Promise.all(answers.map((answer) => answer.text()))).join();
  for (const token of tokens) expect(bodies).not.toContain(token);
});

test("next-auth's session cookie is the access token, and asking about the session never renews it", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  const program = site.anonymous.with({ authorization: `Bearer ${browser.cookies.get(ACCESS).value}` });
  expect(await program.query("auth.me")).toMatchObject({ username: "admin" });
  const session = await browser.fetch("/api/auth/session");
  expect(session.headers.getSetCookie()).toEqual([]);
  expect(await session.json()).toMatchObject({ user: { name: "admin" } });
  await program.mutate("auth.logout");
  expect(await (await browser.fetch("/api/auth/session")).json()).toBeNull();
});

test("a wrong password is 401 and sets no token", async () => {
  const browser = createCookieClient(site);
  expect(await refusal(browser.signIn({ ...ADMIN, password: "wrong" }))).toMatchObject({
    status: 401,
    text: "Invalid credentials",
  });
  expect([browser.cookies.has(ACCESS), browser.cookies.has(REFRESH)]).toEqual([false, false]);
});

test("another site can neither sign a browser in nor out", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  for (const action of ["callback/credentials", "signout"]) {
    const foreign = browser.submit(action, ADMIN, { origin: "https://other.example" });
    expect(await refusal(foreign)).toMatchObject({ status: 403, reason: "WRONG_ORIGIN" });
    const tokenless = browser.submit(action, { ...ADMIN, csrfToken: "guess" });
    expect(await refusal(tokenless)).toMatchObject({ status: 400, reason: "FORM_EXPIRED" });
  }
  expect((await site.anonymous.fetch("/api/session/resume")).headers.getSetCookie()).toEqual([]);
  await browser.query("auth.me");
});

test("a change made with cookies needs the site's Origin; one made with a Bearer token needs none", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  const cookies = browser.snapshot();
  const wrong = { status: 403, reason: "WRONG_ORIGIN" };
  for (const origin of [undefined, "null", "https://other.example", `${site.url}0`, "https://localhost"]) {
    const headers = origin ? { origin } : {};
    expect(await refusal(cookies.with(headers).mutate("auth.logout"))).toMatchObject(wrong);
    expect(await refusal(cookies.with(headers).upload(crypto.randomUUID(), "text"))).toMatchObject(wrong);
    expect(await refusal(browser.post("/api/session/refresh", undefined, headers))).toMatchObject(wrong);
  }
  for (const origin of [site.url, "https://front.example"])
    await cookies.with({ origin }).mutate("auth.sessions.keepAlive");
  const bearer = `Bearer ${browser.cookies.get(ACCESS).value}`;
  await site.anonymous.with({ authorization: bearer }).mutate("auth.sessions.keepAlive");
  expect(await refusal(cookies.with({ authorization: "Bearer x" }).mutate("auth.logout"))).toMatchObject({
    status: 401,
  });
});

test("signing out clears the cookies and ends the session, even once the access cookie is gone", async () => {
  const account = await quickAccount(site);
  const browser = await signedInBrowser(site, account);
  const before = browser.snapshot();
  browser.cookies.delete(ACCESS);
  await browser.signOut();
  expect(browser.cookies.has(REFRESH)).toBe(false);
  expect(await refusal(before.query("auth.me"))).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await recordsOf(site, account, "LOGOUT")).toHaveLength(1);
});

test("no cookie that arrives after a sign-out works", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  const slowTab = createCookieClient(site);
  for (const [name, cookie] of browser.cookies) slowTab.cookies.set(name, cookie);
  await slowTab.refresh();
  await browser.signOut();
  expect(await refusal(slowTab.query("auth.me"))).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await refusal(slowTab.refresh())).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await slowTab.visit("/documents")).toMatchObject({ path: "/login", status: 200 });
});

test("signing in over an earlier session ends that one", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  const earlier = browser.snapshot();
  const account = await quickAccount(site);
  await browser.signIn(account);
  expect(await browser.query("auth.me")).toMatchObject({ username: account.username });
  expect(await refusal(earlier.query("auth.me"))).toMatchObject({ reason: "SESSION_ENDED" });
});

test("a link opens without a new sign-in after the access token expired, with or without its cookie", async () => {
  const link = "/admin/audit?action=LOGOUT";
  const browser = await signedInBrowser(site, ADMIN, { remember: "on" });
  site.advance(901);
  expect(await browser.visit(link)).toMatchObject({ path: link, status: 200 });
  browser.cookies.delete(ACCESS);
  expect(await browser.visit(link)).toMatchObject({ path: link, status: 200 });

  const file = `/api/files/${crypto.randomUUID()}`;
  const cookie = `${REFRESH}=${browser.cookies.get(REFRESH).value}`;
  const followed = await rawRequest(site, `GET ${file}`, { cookie, "sec-fetch-mode": "navigate" });
  expect(followed.headers.get("location")).toBe(`/api/session/resume?next=${encodeURIComponent(file)}`);
});

test("another site cannot have a visitor read, download or export anything", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  const cookie = `${ACCESS}=${browser.cookies.get(ACCESS).value}`;
  const exported = () => site.sql("select id from audit_logs where action = 'AUDIT_EXPORTED'");
  const link = "/api/exports/audit?format=csv";
  const asking = `/download?next=${encodeURIComponent(link)}`;
  const get = (path, from, more) => rawRequest(site, `GET ${path}`, { cookie, "sec-fetch-site": from, ...more });
  const followed = { "sec-fetch-mode": "navigate" };
  for (const from of ["cross-site", "same-site"]) {
    for (const path of [link, "/api/trpc/audit.list"]) expect((await get(path, from)).status).toBe(403);
    expect((await get("/api/trpc/audit.list", from, followed)).status).toBe(403);
    expect((await get(link, from, followed)).headers.get("location")).toBe(asking);
  }
  expect(await browser.visit(`/login?next=${encodeURIComponent(link)}`)).toMatchObject({ path: asking, status: 200 });
  expect(await exported()).toEqual([]);

  for (const from of ["same-origin", "none"]) expect((await get(link, from, followed)).status).toBe(200);
  expect((await get(link, "same-site", { origin: site.runtime.settings.FRONTEND_URL })).status).toBe(200);
  expect(await exported()).toHaveLength(3);
});

test("a visitor signs in and lands on the link that they opened", async () => {
  const link = "/admin/audit?action=LOGOUT";
  const browser = createCookieClient(site);
  const { path } = await browser.visit(link);
  expect(path).toBe(`/login?next=${encodeURIComponent(link)}`);
  await browser.signIn(ADMIN);
  expect(await browser.visit(path)).toMatchObject({ path: link, status: 200 });
});

test("made-up cookies lead to the sign-in page, not into a loop or past the gate", async () => {
  for (const names of [[ACCESS], [REFRESH], [ACCESS, REFRESH]]) {
    const browser = createCookieClient(site);
    for (const name of names) browser.cookies.set(name, { value: "made-up" });
    expect(await browser.visit("/documents")).toMatchObject({ path: "/login", status: 200 });
  }
  // A live session's own claims, under a signature that is not the server's.
  const real = (await signedInBrowser(site, ADMIN)).cookies.get(ACCESS).value;
  const forger = createCookieClient(site);
  forger.cookies.set(ACCESS, { value: real.replace(/[^.]+$/, "A".repeat(43)) });
  expect(await forger.visit("/documents")).toMatchObject({ path: "/login", status: 200 });
});

test("the landing after a sign-in or a renewal stays on the site", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  const host = "other.example";
  for (const next of [`https://${host}`, `//${host}`, `/\\${host}`, `/.//${host}`, `/\t/${host}`, "javascript:1"]) {
    for (const path of ["/login", "/api/session/resume", "/change-password"]) {
      const response = await browser.fetch(`${path}?${new URLSearchParams({ next })}`);
      expect(response.headers.get("location"), `${path} ${next}`).toBe("/documents");
    }
  }
  const signedIn = await browser.signIn(ADMIN, { callbackUrl: `https://${host}/` });
  expect(new URL(signedIn.headers.get("location")).origin).toBe(site.url);
});

test("under another host name, the page and the refusal both name PUBLIC_URL", async () => {
  const origin = `https://127.0.0.1:${site.env.PORT}`;
  const notice = /role="status".{0,1500}PUBLIC_URL/;
  expect(await (await site.anonymous.fetch(`${origin}/login`)).text()).toMatch(notice);
  expect(await (await site.anonymous.fetch("/login")).text()).not.toMatch(notice);
  const refused = await refusal(createCookieClient(site).submit("callback/credentials", ADMIN, { origin }));
  expect(refused.text).toContain("PUBLIC_URL");
});
