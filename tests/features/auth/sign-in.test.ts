import { hashSync } from "@node-rs/bcrypt";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { quickAccount, recordsOf } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { addUser, PASSWORD } from "@/tests/support/scratch";
import { HASH_COST, startSite } from "@/tests/support/site";

let site;
let admin;
beforeAll(async () => {
  site = await startSite();
  admin = await site.signInAsAdmin();
  await admin.mutate("organizations.create", { code: "OWNER", name: "Owner" });
});
afterAll(() => site.stop());

test("a username is trimmed and has no case, when it is created and when it is typed", async () => {
  await addUser(admin, "Site01 ");
  for (const typed of ["site01", " SITE01", "ｓｉｔｅ０１"]) {
    const user = await site.anonymous.signIn(typed, PASSWORD);
    expect(await user.query("auth.me")).toMatchObject({ username: "site01", organization: "OWNER", roles: [] });
  }
  expect(await refusal(addUser(admin, "SITE01"))).toMatchObject({ reason: "ALREADY_EXISTS" });
});

test("a username needs three characters after trimming, and an account needs no email", async () => {
  expect((await refusal(addUser(admin, " ab "))).fields).toHaveProperty("username");
  expect(await addUser(admin, "abc")).toHaveProperty("id");
});

test("an unknown user, a wrong password, a disabled and an invited account get one answer after one hash", async () => {
  const [active, disabled] = [await quickAccount(site), await quickAccount(site)];
  await admin.mutate("users.setActive", { username: disabled.username, active: false });
  await addUser(admin, "invited", { password: undefined });
  const verify = vi.spyOn(site.runtime.hasher, "verify");
  for (const [username, password] of [
    ["nobody", PASSWORD],
    [active.username, PASSWORD],
    [disabled.username, disabled.password],
    ["invited", ""],
  ]) {
    verify.mockClear();
    const { headers, requestId, ...answer } = await refusal(site.anonymous.signIn(username, password));
    expect(answer).toEqual({
      status: 401,
      httpStatus: 401,
      code: "UNAUTHORIZED",
      reason: "INVALID_CREDENTIALS",
      text: "Invalid credentials",
    });
    expect(verify).toHaveBeenCalledOnce();
  }
  verify.mockRestore();
  expect(await recordsOf(site, disabled, "LOGIN_FAILED")).toMatchObject([{ details: { cause: "disabled" } }]);
});

test("a password typed into the name field is stored nowhere", async () => {
  const { requestId } = await refusal(site.anonymous.signIn("my-secret-phrase", "x"));
  const records = await site.sql("select * from audit_logs where request_id = ?", [requestId]);
  expect(records).toMatchObject([{ action: "LOGIN_FAILED", username: null }]);
  expect(JSON.stringify([records, await site.sql("select * from sign_in_failures")])).not.toContain("my-secret");
});

test("odd characters in a name or password are only wrong credentials", async () => {
  for (const odd of ["a\0b", "\ud800", "' or 1=1 -- "])
    expect(await refusal(site.anonymous.signIn(odd, odd))).toMatchObject({ reason: "INVALID_CREDENTIALS" });
});

async function imported(hash) {
  const account = await quickAccount(site);
  await site.arrange("update passwords set scheme = 'bcrypt', hash = ? where user_id = ?", [hash, account.id]);
  return { ...account, stored: () => site.sql("select scheme, hash from passwords where user_id = ?", [account.id]) };
}

test.each([
  ["$2a$", "weak"],
  ["$2y$", "รหัสผ่านเดิม"],
  ["$2b$", `${"ก".repeat(24)}Aa1`],
])("an imported %s hash of %s verifies, and is upgraded by a sign-in", async (prefix, password) => {
  const hash = prefix + hashSync(password, 5).slice(4);
  const { username, stored } = await imported(hash);
  expect(await refusal(site.anonymous.signIn(username, `x${password}`))).toMatchObject({ status: 401 });
  expect(await stored()).toEqual([{ scheme: "bcrypt", hash }]);
  await site.anonymous.signIn(username, password);
  expect(await stored()).toEqual([{ scheme: "hmac-bcrypt-1", hash: expect.stringContaining(`$0${HASH_COST}$`) }]);
  await site.anonymous.signIn(username, password);
});

test("an imported password that is easy to guess must be changed at that sign-in, and a good one need not", async () => {
  for (const password of ["1", "Summer2025"]) {
    const account = await imported(hashSync(password, 4));
    await refusal(site.anonymous.signIn(account.username, "wrong"));
    expect(await recordsOf(site, account, "PASSWORD_CHANGE_FORCED")).toEqual([]);
    await site.anonymous.signIn(account.username, password);
    const user = await site.anonymous.signIn(account.username, password);
    expect(await refusal(user.query("documents.list"))).toMatchObject({ reason: "PASSWORD_CHANGE_REQUIRED" });
    expect(await recordsOf(site, account, "PASSWORD_CHANGE_FORCED")).toHaveLength(1);
    await user.mutate("auth.changePassword", { currentPassword: password, newPassword: "Tr1cky-Gabion" });
    await user.query("documents.list");
  }
  const { username } = await imported(hashSync("the quay wall holds", 4));
  await (await site.anonymous.signIn(username, "the quay wall holds")).query("documents.list");
});

test("a password that was chosen under earlier rules keeps working", async () => {
  const account = await quickAccount(site);
  const { hash } = await site.runtime.hasher.hash("Summer2025");
  await site.arrange("update passwords set hash = ? where user_id = ?", [hash, account.id]);
  await (await site.anonymous.signIn(account.username, "Summer2025")).query("documents.list");
});

test("a damaged stored hash matches nothing, and is no server error", async () => {
  const { username } = await imported("not a hash");
  expect(await refusal(site.anonymous.signIn(username, "not a hash"))).toMatchObject({ reason: "INVALID_CREDENTIALS" });
});

async function invite(username) {
  const url = new URL((await addUser(admin, username, { password: undefined })).inviteUrl);
  const token = url.hash.slice(1);
  return { url, token, redeem: (password) => site.anonymous.mutate("auth.link.redeem", { token, password }) };
}

test("an invitation outlives a mail scanner and a refused password; only setting the password spends it", async () => {
  const { url, token, redeem } = await invite("guest");
  expect(url.origin + url.pathname + url.search).toBe(`${site.url}/invitation`);
  expect((await site.anonymous.fetch(url)).status).toBe(200);
  expect(await site.anonymous.mutate("auth.link.describe", { token })).toEqual({
    purpose: "invitation",
    username: "guest",
  });
  expect(JSON.stringify(await site.sql("select * from links"))).not.toContain(token);
  expect(await refusal(redeem("Password1"))).toMatchObject({ reason: "PASSWORD_COMMON" });
  await redeem(PASSWORD);
  const guest = await site.anonymous.signIn("guest", PASSWORD);
  expect(await guest.query("auth.me")).toMatchObject({ mustChangePassword: false });
  expect(await refusal(redeem("Another-Berth-43"))).toMatchObject({ reason: "LINK_INVALID" });
});

test("of two people who use one invitation at once, one sets the password", async () => {
  const { redeem } = await invite("contested");
  const results = await Promise.allSettled([redeem(PASSWORD), redeem("Another-Berth-43")]);
  expect(results.map(({ reason }) => reason?.reason ?? "set").sort()).toEqual(["LINK_INVALID", "set"]);
});

test("an invitation ends when its account is disabled, and after seven days", async () => {
  const [withdrawn, { token, redeem }] = [await invite("withdrawn"), await invite("late")];
  for (const active of [false, true]) await admin.mutate("users.setActive", { username: "withdrawn", active });
  expect(await refusal(withdrawn.redeem(PASSWORD))).toMatchObject({ reason: "LINK_INVALID" });
  site.advance(7 * 86_400 - 60);
  expect(await site.anonymous.mutate("auth.link.describe", { token })).toMatchObject({ username: "late" });
  site.advance(60);
  expect(await refusal(redeem(PASSWORD))).toMatchObject({ reason: "LINK_INVALID" });
});
