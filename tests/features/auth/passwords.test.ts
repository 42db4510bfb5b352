import { afterAll, beforeAll, expect, test } from "vitest";
import { quickAccount, recordsOf } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { signedInBrowser } from "@/tests/support/cookie-client";
import { addUser, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
let admin;
beforeAll(async () => {
  site = await startSite();
  admin = await site.signInAsAdmin();
  await admin.mutate("organizations.create", { code: "OWNER", name: "Owner" });
});
afterAll(() => site.stop());

const change = (user, currentPassword, newPassword) =>
  user.mutate("auth.changePassword", { currentPassword, newPassword });

test.each([
  ["Xk3-pqz", "PASSWORD_TOO_SHORT"],
  ["Xk3🚢🚢🚢🚢", "PASSWORD_TOO_SHORT"],
  [`Xk3${"z".repeat(126)}`, "PASSWORD_TOO_LONG"],
  ["fender-berth-42", "PASSWORD_TOO_SIMPLE"],
  ["FENDER-BERTH-42", "PASSWORD_TOO_SIMPLE"],
  ["Fender-Berth-xx", "PASSWORD_TOO_SIMPLE"],
  ["Password1", "PASSWORD_COMMON"],
  ["Qwerty123", "PASSWORD_COMMON"],
  ["P@ssw0rd", "PASSWORD_COMMON"],
  ["Admin@123", "PASSWORD_COMMON"],
  ["Qwerty123!", "PASSWORD_COMMON"],
  ["Summer2025", "PASSWORD_COMMON"],
  ["L;ylfu2568", "PASSWORD_COMMON"],
  ["Somchai123", "PASSWORD_CONTAINS_USERNAME"],
  ["My-SomChai-42", "PASSWORD_CONTAINS_USERNAME"],
])("the password %s is refused as %s", async (password, reason) => {
  expect(await refusal(addUser(admin, "somchai", { password }))).toMatchObject({
    status: 400,
    reason,
    fields: { password: expect.any(String) },
  });
});

test("passwords of 8 and of 128 characters are accepted", async () => {
  for (const password of ["Xk3-pqzw", `Xk3${"ก".repeat(125)}`]) {
    await addUser(admin, `length${password.length}`, { password });
    await site.anonymous.signIn(`length${password.length}`, password);
  }
});

test("every byte counts, also past the 72 that bcrypt reads", async () => {
  const start = "ก".repeat(24);
  await addUser(admin, "thai", { password: `${start}Aa1` });
  expect(await refusal(site.anonymous.signIn("thai", `${start}Zz9`))).toMatchObject({ status: 401 });
  await site.anonymous.signIn("thai", `${start}Aa1`);
});

test("a password is the same in composed and decomposed form, and is not trimmed", async () => {
  const password = "Café-Berth-42 ";
  await addUser(admin, "accents", { password: password.normalize("NFD") });
  await site.anonymous.signIn("accents", password.normalize("NFC"));
  expect(await refusal(site.anonymous.signIn("accents", password.trim()))).toMatchObject({ status: 401 });
});

test("a change needs the current password, and a wrong one is audited", async () => {
  const account = await quickAccount(site);
  const user = await account.signIn();
  expect(await refusal(change(user, "wrong", PASSWORD))).toMatchObject({ status: 400, reason: "WRONG_PASSWORD" });
  expect(await recordsOf(site, account, "PASSWORD_CHANGE_FAILED")).toHaveLength(1);
  await change(user, account.password, PASSWORD);
  await site.anonymous.signIn(account.username, PASSWORD);
});

test("none of the last five passwords can be chosen again, but the sixth can", async () => {
  const account = await quickAccount(site);
  const user = await account.signIn();
  const history = [account.password, ...[1, 2, 3, 4].map((index) => `${PASSWORD}-${index}`)];
  for (let index = 1; index < 5; index++) await change(user, history[index - 1], history[index]);
  for (const earlier of [history[0], history[4]])
    expect(await refusal(change(user, history[4], earlier))).toMatchObject({ reason: "PASSWORD_REUSED" });
  await change(user, history[4], PASSWORD);
  await change(user, PASSWORD, history[0]);
  expect(await site.sql("select id from passwords where user_id = ?", [account.id])).toHaveLength(5);
});

test("a password that an administrator set must be changed before anything else works", async () => {
  await addUser(admin, "temporary", { mustChangePassword: undefined });
  const user = await site.anonymous.signIn("temporary", PASSWORD);
  const id = crypto.randomUUID();
  for (const call of [() => user.query("documents.list", {}), () => user.download(id), () => user.upload(id, "x")])
    expect(await refusal(call())).toMatchObject({ status: 403, reason: "PASSWORD_CHANGE_REQUIRED" });
  const browser = await signedInBrowser(site, { username: "temporary", password: PASSWORD });
  expect(await browser.visit("/account")).toMatchObject({ path: "/change-password?next=%2Faccount" });
  expect(await refusal(change(user, PASSWORD, PASSWORD))).toMatchObject({ reason: "PASSWORD_REUSED" });
  await change(user, PASSWORD, "Dredging-Depth-16");
  expect(await user.query("documents.list", {})).toMatchObject({ items: [] });
});

test("by default a password never grows too old", async () => {
  const account = await quickAccount(site);
  await site.arrange("update passwords set created_at = '2001-01-01' where user_id = ?", [account.id]);
  expect(await (await account.signIn()).query("auth.me")).toMatchObject({ mustChangePassword: false });
});
