import { afterAll, beforeAll, expect, test } from "vitest";
import { quickAccount, recordsOf } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site.stop());

async function expectEnded(session) {
  const ended = { status: 401, reason: "SESSION_ENDED" };
  expect(await refusal(session.query("auth.me"))).toMatchObject(ended);
  const { refreshToken } = session;
  expect(await refusal(site.anonymous.mutate("auth.refresh", { refreshToken }))).toMatchObject(ended);
}

/** Having been used a moment ago, each is in the server's cache. */
async function twoSessions() {
  const account = await quickAccount(site);
  const [here, there] = await Promise.all([account.signIn(), account.signIn()]);
  await Promise.all([here.query("auth.me"), there.query("auth.me")]);
  return { account, here, there };
}

test("signing out ends that session on the next request, and no other", async () => {
  const { account, here, there } = await twoSessions();
  await here.mutate("auth.logout");
  await expectEnded(here);
  await there.query("auth.me");
  expect(await recordsOf(site, account, "LOGOUT")).toHaveLength(1);
});

test("a password change ends the other sessions, and keeps the one that made it", async () => {
  const { account, here, there } = await twoSessions();
  await here.mutate("auth.changePassword", { currentPassword: account.password, newPassword: PASSWORD });
  await expectEnded(there);
  await here.query("auth.me");
  expect(await refusal(account.signIn())).toMatchObject({ reason: "INVALID_CREDENTIALS" });
});

test("disabling ends every session, and enabling again revives none", async () => {
  const admin = await site.signInAsAdmin();
  const { account, here, there } = await twoSessions();
  await admin.mutate("users.setActive", { username: account.username, active: false });
  await expectEnded(here);
  await admin.mutate("users.setActive", { username: account.username, active: true });
  await expectEnded(there);
  await account.signIn();
});

test("a user lists and ends their own sessions, and nobody else's", async () => {
  const stranger = await (await quickAccount(site)).signIn();
  const { here, there } = await twoSessions();
  const listed = await here.query("auth.sessions.list");
  expect(listed.map(({ current }) => current).sort()).toEqual([false, true]);
  const { id } = listed.find(({ current }) => !current);
  expect(await refusal(stranger.mutate("auth.sessions.end", { id }))).toMatchObject({ status: 404 });
  await there.query("auth.me");
  await here.mutate("auth.sessions.end", { id });
  await expectEnded(there);
});

test.each([
  ["sign-out", "update sessions set ended_at = now() where user_id = ?", "SESSION_ENDED"],
  ["disabling", "update users set active = false where id = ?", "SESSION_ENDED"],
  ["withdrawal of a grant", "delete from grants where user_id = ?", "FORBIDDEN"],
])("another process's %s is seen within a second", async (_, statement, reason) => {
  const account = await quickAccount(site);
  await site.arrange(
    "insert into grants (id, user_id, role_id, created_at) select uuid(), ?, id, now() from roles where name = 'Auditor'",
    [account.id],
  );
  const auditor = await account.signIn();
  await auditor.query("audit.list", { limit: 1 });
  await site.arrange(statement, [account.id]);
  site.advance(1);
  expect(await refusal(auditor.query("audit.list", { limit: 1 }))).toMatchObject({ reason });
});

test("setting the server's clock back does not hide a revocation", async () => {
  const { account, here } = await twoSessions();
  await site.arrange("update sessions set ended_at = now() where user_id = ?", [account.id]);
  site.advance(-60);
  await expectEnded(here);
});
