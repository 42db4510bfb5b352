import { createHash } from "node:crypto";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { chores } from "@/server/entry/chores";
import { enqueue } from "@/server/features/outbox/enqueue";
import { systemContext } from "@/server/guard/context";
import { quickAccount } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { linkIn, startMailbox, tokenOf } from "@/tests/support/mailbox";
import { ADMIN, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";
import { whileTampered } from "@/tests/support/tampering";

const DAY = 86_400;
const deliverOutbox = chores.find(({ name }) => name === "deliver the outbox").run;
let mailbox;
let site;
let admin;
let callers = 0;

beforeAll(async () => {
  mailbox = await startMailbox();
  site = await startSite({ SMTP_URL: mailbox.url, MAIL_FROM: "Port vault <vault@example.com>" });
  admin = await site.signInAsAdmin();
  await admin.mutate("organizations.create", { code: "OWNER", name: "Owner" });
});
afterAll(async () => {
  await site.stop();
  await mailbox.stop();
});

const addressOf = (username) => `${username}@example.com`;
const describeLink = (url) => site.anonymous.mutate("auth.link.describe", { token: tokenOf(url) });
const redeem = (url, password = PASSWORD) =>
  site.anonymous.mutate("auth.link.redeem", { token: tokenOf(url), password });
const newCaller = () => site.anonymous.from(`203.0.113.${++callers}`);
const forgot = (account) => newCaller().mutate("auth.forgotPassword", { account });
const queued = () => site.sql("select * from outbox");
const lastFailure = async () => (await admin.query("audit.list", { action: "DELIVERY_FAILED" })).items[0];

function invite(username, more = {}) {
  return admin.mutate("users.create", {
    username,
    name: "Test",
    organization: "OWNER",
    email: addressOf(username),
    ...more,
  });
}

async function member(username) {
  const account = await quickAccount(site, username);
  await admin.mutate("users.update", { username, email: addressOf(username) });
  return account;
}

/** The site delivers on its own too, so a message may be in its hands when this looks. */
function deliverUntil(isDone) {
  const deliver = () => deliverOutbox(systemContext(site.runtime)).then(isDone);
  return vi.waitUntil(deliver, { timeout: 30_000, interval: 20 });
}

const drain = () => deliverUntil(async () => (await queued()).length === 0);
const failures = () =>
  site.logLines.filter((line) => line.includes("was not delivered")).map((line) => JSON.parse(line));

/** Waits for the nth failure of the one queued message, and gives the seconds until its next try. */
function retryAfter(attempts) {
  return deliverUntil(async () => {
    const [message] = await queued();
    const seconds = (message.next_attempt_at - site.now()) / 1000;
    // While it is being tried, a message is leased for two minutes.
    return message.attempts === attempts && seconds < 60 && seconds;
  });
}

async function pass(seconds) {
  site.advance(seconds);
  admin = await site.signInAsAdmin();
}

describe("links", () => {
  test("an invitation comes in both languages, outlasts a scanner, and works once", async () => {
    const { inviteUrl, mailed } = await invite("somchai", { name: "สมชาย ใจดี" });
    await drain();
    const [mail] = mailbox.to(addressOf("somchai"));
    expect(mailed).toBe(true);
    expect(mail).toMatchObject({
      from: { name: "Port vault", address: "vault@example.com" },
      subject: "Your Bollard account / บัญชี Bollard ของคุณ",
      text: expect.stringMatching(/Hello สมชาย ใจดี,.*เรียน คุณสมชาย ใจดี/s),
    });
    expect(linkIn(mail)).toBe(inviteUrl);
    expect(inviteUrl).toBe(`${site.url}/invitation#${tokenOf(inviteUrl)}`);

    await (await site.anonymous.fetch(inviteUrl)).text();
    expect(await describeLink(inviteUrl)).toEqual({ purpose: "invitation", username: "somchai" });
    expect((await refusal(redeem(inviteUrl, "Password1"))).reason).toBe("PASSWORD_COMMON");

    const passwords = [PASSWORD, `${PASSWORD}-b`];
    const race = await Promise.allSettled(passwords.map((password) => redeem(inviteUrl, password)));
    expect(race.map(({ reason }) => reason?.reason ?? "set").sort()).toEqual(["LINK_INVALID", "set"]);
    await site.anonymous.signIn("somchai", passwords[race.findIndex(({ status }) => status === "fulfilled")]);
  });

  test("a reset link lasts an hour and an invitation seven days", async () => {
    await member("hourly");
    const reset = await admin.mutate("users.issueLink", { username: "hourly" });
    const { inviteUrl } = await invite("weekly");
    await drain();
    site.advance(3500);
    expect(await describeLink(reset.url)).toMatchObject({ purpose: "reset" });
    site.advance(100);
    expect((await refusal(redeem(reset.url))).reason).toBe("LINK_INVALID");
    site.advance(7 * DAY - 3700);
    expect(await describeLink(inviteUrl)).toMatchObject({ purpose: "invitation" });
    await pass(100);
    expect((await refusal(redeem(inviteUrl))).reason).toBe("LINK_INVALID");
  });

  test.each([
    ["a newer link", "users.issueLink", {}],
    ["a change of address", "users.update", { email: "elsewhere@example.com" }],
    ["disabling the account", "users.setActive", { active: false }],
  ])("%s ends a link", async (_, procedure, input) => {
    const username = procedure.toLowerCase();
    const { inviteUrl } = await invite(username);
    await admin.mutate(procedure, { username, ...input });
    expect((await refusal(redeem(inviteUrl))).reason).toBe("LINK_INVALID");
  });

  test("a name or an address cannot add a header or a recipient", async () => {
    await invite("eve", { name: "Eve\r\nBcc: spy@example.net\r\n.\r\n{url}" });
    await drain();
    const [mail] = mailbox.to(addressOf("eve"));
    expect(mail.recipients).toEqual([addressOf("eve")]);
    expect(JSON.stringify(mail.headers)).not.toContain("spy");
    expect(mail.text).toContain("Hello Eve Bcc: spy@example.net . {url},");
    for (const email of ["a@example.com\r\nBcc: spy@example.com", "a@example.com, spy@example.com"])
      expect((await refusal(invite("mallory", { email }))).fields).toHaveProperty("email");
  });
});

describe("forgot password", () => {
  test("the mail is in the user's language, and its link sets a password and ends every session", async () => {
    const account = await member("malee");
    const session = await account.signIn(site.anonymous.with({ "accept-language": "th" }));
    await forgot(" MALEE@example.com ");
    await drain();
    const [mail] = mailbox.to(addressOf("malee"));
    expect(mail.subject).toBe("ตั้งรหัสผ่าน Bollard ใหม่");
    expect(mail.text).not.toContain("Hello");
    expect(await session.query("auth.me")).toMatchObject({ username: "malee" });

    await redeem(linkIn(mail));
    expect((await refusal(session.query("auth.me"))).status).toBe(401);
    expect((await refusal(site.anonymous.signIn("malee", ADMIN.password))).reason).toBe("INVALID_CREDENTIALS");
    await site.anonymous.signIn("malee", PASSWORD);
  });

  test("every name gets the same answer, and only an active account with a password gets mail", async () => {
    await Promise.all([member("known"), member("disabled"), invite("invited"), quickAccount(site, "no.address")]);
    await admin.mutate("users.setActive", { username: "disabled", active: false });
    await drain();
    const earlier = mailbox.mails.length;
    const answers = new Set();
    for (const account of ["known", "unknown", addressOf("unknown"), "disabled", "invited", "no.address"]) {
      const response = await newCaller().fetch("/api/trpc/auth.forgotPassword", {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify({ account }),
      });
      answers.add(`${response.status} ${[...response.headers.keys()]} ${await response.text()}`);
    }
    expect([...answers]).toEqual([expect.stringMatching(/^200 /)]);
    await drain();
    expect(mailbox.mails.slice(earlier).map((mail) => mail.recipients)).toEqual([[addressOf("known")]]);
  });

  test("a password row that was added by SQL gets an invited user's address no link", async () => {
    await invite("forged");
    await drain();
    const forge = `insert into passwords (user_id, scheme, hash, created_at)
      select id, 'bcrypt', '', now() from users where username = 'forged'`;
    await whileTampered(site, "passwords", forge, async () => {
      await forgot("forged");
      await drain();
    });
    expect(mailbox.to(addressOf("forged")).map(linkIn)).toEqual([expect.stringContaining("/invitation#")]);
  });

  test("an account gets one mail in ten minutes, and a caller five requests in one", async () => {
    await member("pestered");
    const caller = newCaller();
    const ask = () => caller.mutate("auth.forgotPassword", { account: "pestered" });
    for (let n = 0; n < 5; n++) await ask();
    expect((await refusal(ask())).status).toBe(429);
    await drain();
    expect(mailbox.to(addressOf("pestered"))).toHaveLength(1);
    await pass(601);
    await ask();
    await drain();
    expect(mailbox.to(addressOf("pestered"))).toHaveLength(2);
  });
});

describe("the outbox", () => {
  test("mail waits out an outage, encrypted, and is tried at growing intervals", async () => {
    await drain();
    await mailbox.stop();
    const { inviteUrl } = await invite("patient");
    for (const [index, seconds] of [5, 10, 20].entries()) {
      expect(await retryAfter(index + 1)).toSatisfy((wait) => wait > seconds / 2 && wait <= seconds);
      if (index < 2) site.advance(seconds);
    }
    expect(failures().at(-1)).toMatchObject({ attempts: 3, cause: expect.stringContaining("ECONNREFUSED") });

    const tables = (await site.sql("show tables")).flatMap(Object.values);
    const rows = await Promise.all(tables.map((table) => site.sql("select * from ??", [table])));
    const everything = JSON.stringify([rows, site.logLines]);
    expect(everything).toContain(createHash("sha256").update(tokenOf(inviteUrl)).digest("hex"));
    expect(everything).not.toContain(tokenOf(inviteUrl));
    expect(everything).not.toContain("@example.com");

    await mailbox.start();
    site.advance(20);
    await drain();
    expect(mailbox.to(addressOf("patient")).map(linkIn)).toEqual([inviteUrl]);
  });

  test("an unknown mailbox is given up at once, in the audit log and without its address", async () => {
    mailbox.refusals.set(addressOf("nobody"), "550 5.1.1 No such user");
    const { id } = await invite("nobody");
    await drain();
    expect(await lastFailure()).toMatchObject({ entityId: id, details: { attempts: 1, cause: "refused with 550" } });
    expect(site.logLines.join()).not.toContain(addressOf("nobody"));
  });

  test.each([
    ["greylisted", "451 4.7.1 Try later"],
    ["unrelayed", "554 5.7.1 Access denied"],
  ])("mail that is %s is tried again", async (username, reply) => {
    mailbox.refusals.set(addressOf(username), reply);
    await invite(username);
    await retryAfter(1);
    mailbox.refusals.clear();
    site.advance(5);
    await drain();
    expect(mailbox.to(addressOf(username))).toHaveLength(1);
  });

  test("mail is dropped once its link has expired", async () => {
    const { id } = await member("late");
    mailbox.refusals.set(addressOf("late"), "451 Try later");
    await admin.mutate("users.issueLink", { username: "late" });
    await retryAfter(1);
    await pass(3600);
    await drain();
    expect(await lastFailure()).toMatchObject({ entityId: id, details: { cause: "expired" } });
  });

  test("a damaged message is dropped, and urgent mail goes before older mail", async () => {
    const user = { id: "", organizationId: null };
    const put = (ctx, subject, lifeMs) =>
      enqueue(ctx, "mail-1", { to: addressOf("queue"), subject, text: "", user }, lifeMs);
    const at = (seconds) => ({ ...systemContext(site.runtime), now: () => new Date(+site.now() + seconds * 1000) });
    await put(at(30), "damaged", 1000 * DAY);
    await site.sql("update outbox set payload = reverse(payload)");
    await put(at(31), "invitation", 1000 * DAY);
    await put(at(32), "reset", 3_600_000);
    // Only this call's clock has reached them, so the site's own delivery takes none in between.
    await deliverOutbox(at(40));
    expect(mailbox.to(addressOf("queue")).map((mail) => mail.subject)).toEqual(["reset", "invitation"]);
    expect(await lastFailure()).toMatchObject({ details: { cause: "damaged" } });
    expect(await queued()).toEqual([]);
  });
});
