import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { quickAccount, recordsOf } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { createCookieClient } from "@/tests/support/cookie-client";
import { PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const CEILING = 16;

let site;
beforeAll(async () => {
  site = await startSite({ SIGN_IN_FAILURES_PER_ADDRESS: String(CEILING) });
});
afterAll(() => site.stop());

let addresses = 0;
const elsewhere = () => site.anonymous.from(`198.51.100.${++addresses}`);
const times = (count, call) => Promise.all(Array.from({ length: count }, (_, index) => call(index)));
const guess = (client, username) => refusal(client.signIn(username, "wrong"));
const checked = (answers) => answers.filter(({ status }) => status === 401).length;

test("the sixth attempt in a minute is 429 with Retry-After, before any hashing, and is audited", async () => {
  const [account, client] = [await quickAccount(site), elsewhere()];
  const verify = vi.spyOn(site.runtime.hasher, "verify");
  const spellings = [account.username, ` ${account.username.toUpperCase()}`];
  expect(checked(await times(8, (index) => guess(client, spellings[index % 2])))).toBe(5);
  const refused = await refusal(account.signIn(client));
  expect(refused).toMatchObject({ status: 429, reason: "RATE_LIMITED" });
  expect(refused.headers.get("retry-after")).toBe(String(refused.retryAfter));
  const inBrowser = await refusal(createCookieClient(site, client).signIn(account));
  expect([inBrowser.status, inBrowser.headers.has("retry-after")]).toEqual([429, true]);
  expect(verify).toHaveBeenCalledTimes(5);
  verify.mockRestore();
  expect(await recordsOf(site, account, "RATE_LIMITED")).toHaveLength(5);

  await account.signIn(elsewhere());
  expect(refused.retryAfter).toBeLessThanOrEqual(60);
  site.advance(refused.retryAfter);
  await account.signIn(client);
});

test("a success clears the count", async () => {
  const [account, client] = [await quickAccount(site), elsewhere()];
  await times(4, () => guess(client, account.username));
  await account.signIn(client);
  expect(checked(await times(6, () => guess(client, account.username)))).toBe(5);
});

test("after one person mistypes ten times, 30 colleagues at the same address sign in", async () => {
  const [clumsy, office] = [await quickAccount(site), elsewhere()];
  await times(10, () => guess(office, clumsy.username));
  const colleagues = [];
  for (let index = 0; index < 30; index++) colleagues.push(await quickAccount(site));
  await Promise.all(colleagues.map((colleague) => colleague.signIn(office)));
});

test("failures under many names reach the address's ceiling, even sent at once; a known device is spared", async () => {
  const [regular, office] = [await quickAccount(site), elsewhere()];
  const browser = createCookieClient(site, office);
  await browser.signIn(regular);
  const answers = await times(CEILING + 20, (index) => guess(office, `name${index}`));
  expect(checked(answers)).toBeGreaterThanOrEqual(CEILING);
  // Hashes that end at the same moment pass together.
  expect(checked(answers)).toBeLessThan(CEILING + 16);

  expect(await refusal(createCookieClient(site, office).signIn(regular))).toMatchObject({ status: 429 });
  await browser.signIn(regular);
  site.advance(600);
  await createCookieClient(site, office).signIn(regular);
});

test("ten failures start a delay that doubles, for a real name and an unknown one alike", async () => {
  for (const { username } of [await quickAccount(site), { username: "nobody" }]) {
    expect(checked(await times(10, () => guess(elsewhere(), username)))).toBe(10);
    for (const delay of [1, 2, 4]) {
      site.advance(delay);
      expect(await guess(elsewhere(), username)).toMatchObject({ status: 401 });
    }
    const { status, retryAfter } = await guess(elsewhere(), username);
    expect(status).toBe(429);
    expect(retryAfter).toBeGreaterThan(4);
    expect(retryAfter).toBeLessThanOrEqual(8);
  }
});

/** As after a long run of wrong passwords, the last of them just now. */
async function besiege(fail) {
  await site.sql("delete from sign_in_failures");
  await fail();
  await site.sql("update sign_in_failures set failures = 5000");
}

test("a stranger delays new devices by 15 minutes at most, and known ones not at all", async () => {
  const [account, home] = [await quickAccount(site), elsewhere()];
  const browser = createCookieClient(site, elsewhere());
  await account.signIn(home);
  await browser.signIn(account);
  await browser.signOut();
  for (const signIn of [() => account.signIn(home), () => browser.signIn(account)]) {
    await besiege(() => guess(elsewhere(), account.username));
    const { status, retryAfter } = await refusal(account.signIn(elsewhere()));
    expect([status, Math.round(retryAfter / 60)]).toEqual([429, 15]);
    await signIn();
  }
  await account.signIn(elsewhere());
});

test("guesses sent at once from many addresses do not all slip through when a delay ends", async () => {
  await besiege(() => guess(elsewhere(), "target"));
  site.advance(900);
  const passed = checked(await times(20, () => guess(elsewhere(), "target")));
  expect(passed).toBeGreaterThan(0);
  expect(passed).toBeLessThanOrEqual(8);
});

test("a session is no faster way to guess the password, and a stranger cannot hold up its change", async () => {
  const account = await quickAccount(site);
  const [stolen, own] = [await account.signIn(), await account.signIn()];
  const change = (session, address, currentPassword) =>
    session.from(address).mutate("auth.changePassword", { currentPassword, newPassword: PASSWORD });
  const answers = await times(6, () => refusal(change(stolen, "192.0.2.1", "wrong")));
  expect(answers.map(({ status }) => status).sort()).toEqual([400, 400, 400, 400, 400, 429]);

  await besiege(async () => {
    await refusal(change(stolen, "192.0.2.2", "wrong"));
    await guess(elsewhere(), account.username);
  });
  expect(await refusal(change(stolen, "192.0.2.3", account.password))).toMatchObject({ status: 429 });
  await change(own, "192.0.2.4", account.password);
});
