import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { quickAccount, recordsOf } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { REFRESH, signedInBrowser } from "@/tests/support/cookie-client";
import { ADMIN, layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
beforeAll(async () => {
  site = await startSite();
  await layOutProject(await site.signInAsAdmin());
});
afterAll(() => site.stop());

const minutesLeft = async (browser) => Math.round((await browser.query("auth.sessions.timeLeft")).idleSeconds / 60);

test("a browser session ends after 15 idle minutes, however much it polls and refreshes", async () => {
  const account = await quickAccount(site);
  const browser = await signedInBrowser(site, account);
  expect(browser.cookies.get(REFRESH).expires).toBeUndefined();
  for (const left of [8, 1]) {
    site.advance(7 * 60);
    await browser.refresh();
    await browser.fetch("/api/auth/session");
    expect(await minutesLeft(browser)).toBe(left);
  }
  site.advance(60);
  expect(await refusal(browser.mutate("auth.sessions.keepAlive"))).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await refusal(browser.refresh())).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await browser.visit("/documents")).toMatchObject({ path: "/login" });
  await site.doChores();
  expect(await recordsOf(site, account, "SESSION_ENDED")).toMatchObject([{ details: { cause: "idle" } }]);
});

test("a change starts the 15 minutes again", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  site.advance(14 * 60);
  await browser.mutate("auth.sessions.keepAlive");
  site.advance(14 * 60);
  await browser.refresh();
  expect(await minutesLeft(browser)).toBe(1);
});

test("an upload is activity, and finishes although its access token expires", async () => {
  const browser = await signedInBrowser(site, ADMIN);
  const { id } = await browser.mutate("documents.create", {
    project: "PORT3",
    number: "1",
    title: "Slow",
    originator: "OWNER",
  });
  const { readable, writable } = new TransformStream();
  const writer = writable.getWriter();
  const send = () => writer.write(Buffer.alloc(1000, "a"));
  const upload = browser.snapshot().with({ origin: site.url }).upload(id, readable);
  await send();
  const patiently = { timeout: 20_000 };
  await vi.waitFor(async () => expect(await site.sql("select 1 from loose_files")).toHaveLength(1), patiently);
  for (let step = 0; step < 2; step++) {
    site.advance(10 * 60);
    await browser.refresh();
    await vi.waitFor(async () => {
      await send();
      // The upload may have begun to count only after the clock moved.
      site.advance(20);
      expect(await minutesLeft(browser)).toBeGreaterThan(13);
    }, patiently);
  }
  await writer.close();
  expect(await upload).toMatchObject({ name: "file.txt" });
});

test("“keep me signed in” lifts the idle limit, but not the seven days", async () => {
  const browser = await signedInBrowser(site, ADMIN, { remember: "on" });
  expect(Math.round((browser.cookies.get(REFRESH).expires - site.now()) / 3_600_000)).toBe(7 * 24);
  site.advance(6 * 86_400);
  await site.doChores();
  await browser.refresh();
  expect(await browser.query("auth.sessions.timeLeft")).toEqual({ idleSeconds: null });
  site.advance(86_400);
  expect(await refusal(browser.refresh())).toMatchObject({ reason: "SESSION_ENDED" });
});
