import { afterAll, beforeAll, expect, test } from "vitest";
import { quickAccount } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { REFRESH, signedInBrowser } from "@/tests/support/cookie-client";
import { ADMIN } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
beforeAll(async () => {
  site = await startSite({
    PASSWORD_RULE: "length",
    PASSWORD_MAX_AGE_DAYS: "90",
    ALLOW_KEEP_SIGNED_IN: "false",
    SESSION_IDLE_MINUTES: "5",
  });
});
afterAll(() => site.stop());

const choose = (user, newPassword) =>
  user.mutate("auth.changePassword", { currentPassword: ADMIN.password, newPassword });

test("PASSWORD_RULE=length swaps the character rule for 15 characters", async () => {
  const user = await (await quickAccount(site)).signIn();
  expect(await refusal(choose(user, "Fender-Berth-4"))).toMatchObject({
    reason: "PASSWORD_TOO_SHORT",
    text: expect.stringContaining("15"),
  });
  expect(await refusal(choose(user, "ก".repeat(15)))).toMatchObject({ reason: "PASSWORD_COMMON" });
  await choose(user, "ปั้นจั่นยกเข็มๆ");
});

test("PASSWORD_MAX_AGE_DAYS forces a change once a password is that old", async () => {
  const account = await quickAccount(site);
  site.advance(90 * 86_400 - 60);
  const user = await account.signIn();
  await user.query("auth.sessions.list");
  site.advance(61);
  expect(await refusal(user.query("auth.sessions.list"))).toMatchObject({ reason: "PASSWORD_CHANGE_REQUIRED" });
  await choose(user, "the quay wall holds");
  await user.query("auth.sessions.list");
});

test("with ALLOW_KEEP_SIGNED_IN off, a browser that asks for it still ends after SESSION_IDLE_MINUTES", async () => {
  const browser = await signedInBrowser(site, await quickAccount(site), { remember: "on" });
  expect(browser.cookies.get(REFRESH).expires).toBeUndefined();
  site.advance(4 * 60);
  await browser.query("auth.me");
  site.advance(60);
  expect(await refusal(browser.query("auth.me"))).toMatchObject({ reason: "SESSION_ENDED" });
});
