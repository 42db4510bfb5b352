import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { auditActions } from "@/domain/audit/actions";
import { readTable } from "@/server/platform/tables/read-table";
import { messages } from "@/server/platform/text/translate";
import { note, subscribe } from "@/tests/support/audit";
import { refusal } from "@/tests/support/client";
import { bannable } from "@/tests/support/fail2ban";
import { addDocument, eventually } from "@/tests/support/files";
import { startMailbox } from "@/tests/support/mailbox";
import { addPerson, atContract, atOrganization, GLOBAL, sessionOf } from "@/tests/support/people";
import { ADMIN, layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const SECRET = randomBytes(32).toString("base64");
const METRICS_TOKEN = randomBytes(20).toString("hex");
const hooks = [];
let site, admin, mailbox, receiver, auditor;
let hookStatus = 200;

beforeAll(async () => {
  mailbox = await startMailbox();
  receiver = createServer(async (request, response) => {
    hooks.push({ headers: request.headers, body: await text(request), status: hookStatus });
    response.writeHead(hookStatus, { location: "/elsewhere" }).end();
  });
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  site = await startSite({
    SMTP_URL: mailbox.url,
    ALERT_WEBHOOK_URL: `http://127.0.0.1:${receiver.address().port}/hook`,
    ALERT_WEBHOOK_SECRET: SECRET,
    ALERT_FAILURES_PER_ACCOUNT: "3",
    ALERT_FAILURES_BEFORE_SUCCESS: "3",
    ALERT_ACCOUNTS_PER_ADDRESS: "4",
    ALERT_DOWNLOADS_PER_USER: "3",
    METRICS_TOKEN,
  });
  admin = await sessionOf(site);
  await layOutProject(admin);
  await admin.mutate("users.update", { username: "admin", email: "admin@example.com" });
  auditor = await addPerson(site, "CONS", [["Auditor", atContract("C1")]]);
});
afterAll(async () => {
  await site.stop();
  await mailbox.stop();
  receiver.close();
});

/** Once the monitor has judged everything so far. */
async function settled() {
  await site.doChores();
  await eventually(() =>
    site.sql("select 1 from monitor_position where id = 1 and sequence < (select max(sequence) from audit_seals)"),
  ).toEqual([]);
}

async function alertsOf(rule, match = {}, client = admin) {
  await settled();
  return (await client.all("alerts.list")).filter((alert) =>
    Object.entries({ rule, ...match }).every(([key, value]) => alert[key] === value),
  );
}

const failure = (address, details, user) => note(site, { action: "LOGIN_FAILED", user, details }, { address });

describe("alerts", () => {
  test("guessing raises one alert, which grows; a success then raises another; both go out signed and by mail", async () => {
    const victim = await addPerson(site, "CON1");
    const { username } = victim;
    const guess = () => refusal(site.anonymous.from("203.0.113.7").signIn(username, "wrong"));
    await guess();
    await guess();
    expect(await alertsOf("guessing", { username })).toEqual([]);
    await guess();
    await settled();
    await guess();
    const [alert, ...more] = await alertsOf("guessing", { username });
    expect([alert, more]).toMatchObject([{ count: 4, ipAddress: "203.0.113.7", mayManageUser: true }, []]);
    expect((await admin.query("alerts.evidence", { id: alert.id })).map(({ action }) => action)).toEqual(
      Array(4).fill("LOGIN_FAILED"),
    );

    await site.anonymous.from("203.0.113.7").signIn(username, ADMIN.password);
    expect(await alertsOf("success-after-failures", { username })).toMatchObject([{ count: 5 }]);

    await eventually(() => hooks.filter(({ body }) => body.includes(alert.id))).toHaveLength(1);
    const { body, headers } = hooks.find((hook) => hook.body.includes(alert.id));
    expect(new Webhook(SECRET).verify(body, headers)).toMatchObject({
      type: "alert.raised",
      data: { rule: "guessing", username },
    });
    expect(() => new Webhook(SECRET).verify(body.replace("guessing", "nothing"), headers)).toThrow();
    await eventually(() =>
      mailbox.to("admin@example.com").filter((mail) => /guessing/.test(mail.subject) && mail.text.includes(username)),
    ).toHaveLength(1);

    const events = (await victim.query("auth.events")).map(({ action, ipAddress }) => [action, ipAddress]);
    expect(events.slice(0, 2)).toEqual([
      ["LOGIN_SUCCESS", "203.0.113.7"],
      ["LOGIN_FAILED", "203.0.113.7"],
    ]);
    await admin.mutate("users.unlock", { username });
    expect((await victim.query("auth.events"))[0]).toMatchObject({
      action: "USER_UNLOCKED",
      byAnother: true,
      ipAddress: null,
    });
  });

  test("what was acknowledged does not count again, nor does what lies outside the window", async () => {
    const guess = (at) =>
      note(site, { action: "LOGIN_FAILED", details: { nameDigest: "abc" } }, { address: "198.51.100.1", at });
    const open = () => alertsOf("guessing", { ipAddress: "198.51.100.1" });
    for (const minutes of [12, 11, 0]) await guess(site.now().getTime() - minutes * 60_000);
    expect(await open()).toEqual([]);
    await guess().then(() => guess());
    const [{ id }] = await open();
    await admin.mutate("alerts.acknowledge", { id });
    await guess();
    expect(await open()).toEqual([]);
    await guess().then(() => guess());
    expect(await open()).toMatchObject([{ count: 3 }]);
    expect(await admin.all("alerts.list", { acknowledged: true })).toMatchObject([{ id, acknowledgedBy: "admin" }]);
  });

  test("one address, or one IPv6 subscriber, that tries many accounts", async () => {
    for (const name of "abc") await failure(`2001:db8::${name}`, { nameDigest: name });
    await failure("2001:db8:1::1", { nameDigest: "d" });
    expect(await alertsOf("spraying")).toEqual([]);
    await failure("2001:db8::e", { nameDigest: "e" });
    expect(await alertsOf("spraying")).toMatchObject([{ count: 4, username: null }]);
  });

  test("mass download counts different files, not repeats", async () => {
    const reader = await addPerson(site, "CON2", [["Viewer", atContract("C2")]]);
    const id = await addDocument(admin, { contract: "C2" });
    const files = [];
    for (const name of ["a.txt", "b.txt", "c.txt"]) files.push(await admin.upload(id, name, { name }));
    for (const index of [0, 1, 0, 1]) await reader.download(files[index].id);
    expect(await alertsOf("mass-download")).toEqual([]);
    await reader.download(files[2].id);
    expect(await alertsOf("mass-download")).toMatchObject([{ username: reader.username }]);
  });

  test("a reused refresh token and a virus each raise one, and a webhook that is refused is tried again", async () => {
    hookStatus = 307;
    const { username } = await addPerson(site, "CON1");
    const { refreshToken } = await site.anonymous.signIn(username, ADMIN.password);
    await site.anonymous.mutate("auth.refresh", { refreshToken });
    site.advance(11);
    await refusal(site.anonymous.mutate("auth.refresh", { refreshToken }));
    const [{ id }] = await alertsOf("token-reuse", { username });
    const tries = () => hooks.filter(({ body }) => body.includes(id));
    await eventually(tries).toHaveLength(1);
    hookStatus = 200;
    await eventually(() =>
      site.sql("select 1 from outbox where next_attempt_at > ?", [new Date(site.now().getTime() + 60_000)]),
    ).toEqual([]);
    site.advance(6);
    await eventually(() => tries().map(({ status }) => status)).toEqual([307, 200]);
    expect(new Set(tries().map(({ headers }) => headers["webhook-id"])).size).toBe(1);

    await note(site, { action: "VIRUS_FOUND", user: { id: randomUUID(), username } });
    expect(await alertsOf("virus", { username })).toHaveLength(1);
  });

  test("an administrative grant alerts the auditors of its place and no others; an ordinary one alerts nobody", async () => {
    const boss = await addPerson(site, "CON2", [
      ["Editor", atContract("C2")],
      ["Org Admin", atOrganization("CON2")],
    ]);
    const [alert, ...more] = await alertsOf("privileged-grant", { username: boss.username });
    expect(more).toEqual([]);
    expect(await alertsOf("privileged-grant", { username: "admin" })).toEqual([]);
    expect((await auditor.all("alerts.list")).map(({ username }) => username)).toEqual([auditor.username]);
    expect((await refusal(auditor.query("alerts.evidence", { id: alert.id }))).status).toBe(404);
    expect((await refusal(boss.mutate("alerts.acknowledge", { id: alert.id }))).status).toBe(403);
    const [own] = await auditor.all("alerts.list");
    expect((await refusal(auditor.mutate("alerts.acknowledge", { id: own.id }))).status).toBe(403);
    expect((await refusal(boss.mutate("alerts.acknowledge", { id: own.id }))).status).toBe(404);
  });

  test("an edit that makes a role administrative alerts as a grant would, once someone holds the role", async () => {
    const edit = (...more) => admin.mutate("roles.update", { name: "Clerk", permissions: ["document.read", ...more] });
    const edits = () => alertsOf("privileged-grant", { username: null });
    await admin.mutate("roles.create", { name: "Clerk", permissions: ["document.read"] });
    await edit("audit.read");
    await edit();
    expect(await edits()).toEqual([]);
    await addPerson(site, "CON1", [["Clerk", atContract("C2")]]);
    await edit("document.create");
    expect(await edits()).toEqual([]);
    await edit("audit.read");
    expect(await edits()).toHaveLength(1);
  });

  test("damaged rows in its own tables, or an address that will not decrypt, do not stop the monitor", async () => {
    const broken = await addPerson(site, "CONS", [["Auditor", GLOBAL]]);
    const user = { id: broken.id, username: broken.username };
    const reuse = async () => {
      await note(site, { action: "TOKEN_REUSED", user });
      return alertsOf("token-reuse", { username: user.username });
    };
    await site.sql("update users set email = 'damaged' where id = ?", [broken.id]);
    await site.sql("insert into monitor_position values (0, 0)");
    expect(await reuse()).toMatchObject([{ count: 1 }]);
    await site.sql("delete from monitor_position where id = 0");
    await site.sql("update users set email = null where id = ?", [broken.id]);

    await site.sql("update alerts set evidence = '{' where username = ?", [user.username]);
    await site.sql("update audit_counts set count = 2147483647 where series = 'failures'");
    expect(await reuse()).toMatchObject([{ count: 2 }]);
    await site.sql("delete from audit_counts where series = 'failures'");
  });
});

describe("the dashboard", () => {
  const total = (overview, series) => overview.buckets.reduce((sum, bucket) => sum + bucket[series], 0);

  test("charts count by the local day and hour, as the list filters", async () => {
    for (const at of ["2024-03-01T23:59:00+07:00", "2024-03-01T06:30:00+07:00", "2024-03-02T00:00:00+07:00"])
      await note(site, { action: "RATE_LIMITED", details: at.includes("06:30") ? { count: 40 } : {} }, { at });
    await settled();
    const days = await admin.query("audit.overview", { from: "2024-02-29", to: "2024-03-02" });
    expect(days.buckets.map(({ day, refusals }) => [day, refusals])).toEqual([
      ["2024-02-29", 0],
      ["2024-03-01", 41],
      ["2024-03-02", 1],
    ]);
    const { buckets } = await admin.query("audit.overview", { from: "2024-03-01", to: "2024-03-01" });
    expect([buckets.length, buckets[6].refusals, buckets[23].refusals]).toEqual([24, 40, 1]);
    expect(
      await admin.all("audit.list", { outcome: "refusal", from: buckets[23].start, to: buckets[23].end }),
    ).toHaveLength(1);
    expect((await refusal(admin.query("audit.overview", { from: "2024-03-02", to: "2024-03-01" }))).reason).toBe(
      "DATES_REVERSED",
    );
  });

  test("a scoped auditor's charts and list leave out other contracts and others' internal documents", async () => {
    for (const more of [{}, { internal: true, originator: "CON1" }, { contract: "C2" }])
      await admin.download((await admin.upload(await addDocument(admin, { contract: "C1", ...more }), "text")).id);
    await settled();
    expect(total(await auditor.query("audit.overview"), "downloads")).toBe(1);
    expect(await auditor.all("audit.list", { action: "FILE_DOWNLOADED" })).toHaveLength(1);
    expect(total(await auditor.query("audit.overview"), "signIns")).toBe(0);
    expect(total(await admin.query("audit.overview"), "downloads")).toBe(
      (await admin.all("audit.list", { action: "FILE_DOWNLOADED" })).length,
    );
  });

  test("a scoped auditor's charts and list do not tell whether a refused document exists", async () => {
    const prober = await addPerson(site, "CON1", [
      ["Auditor", atOrganization("CON1")],
      ["Viewer", atOrganization("CON1")],
    ]);
    const refusals = async (client) =>
      settled().then(async () => total(await client.query("audit.overview"), "refusals"));
    const [own, all] = [await refusals(prober), await refusals(admin)];
    const theirs = await addDocument(admin, { contract: "C2" });
    for (const id of [theirs, randomUUID()]) await refusal(prober.query("documents.get", { id }));
    expect(await refusals(admin)).toBe(all + 2);
    expect(await refusals(prober)).toBe(own);
    expect(await prober.all("audit.list", { action: "ACCESS_DENIED", username: prober.username })).toEqual([]);
  });

  test("outcomes part the log between them, page by page, and an address matches however it is typed", async () => {
    const all = await admin.all("audit.list");
    for (const outcome of ["success", "failure", "refusal"])
      expect(await admin.all("audit.list", { outcome, limit: 7 })).toEqual(
        all.filter((each) => each.outcome === outcome),
      );
    expect(await admin.all("audit.list", { address: "2001:DB8:0::E" })).toHaveLength(1);
  });

  test("new records arrive live, within scope, until the viewer's right ends", async () => {
    const watcher = await addPerson(site, "CONS", [["Auditor", atContract("C1")]]);
    await settled();
    const live = await subscribe(watcher, "audit.live", { action: "DOCUMENT_CREATED" });
    await eventually(() => live.batches).toEqual([[]]);
    await addDocument(admin, { contract: "C2", number: "LIVE-2" });
    await addDocument(admin, { contract: "C1", number: "LIVE-1" });
    await eventually(() => live.batches.flat().map(({ details }) => details.new.number)).toEqual(["LIVE-1"]);
    await admin.mutate("access.revoke", { id: watcher.grantIds[0] });
    expect((await live.ended).reason).toBe("FORBIDDEN");

    const other = await addPerson(site, "CONS", [["Auditor", GLOBAL]]);
    const second = await subscribe(other, "audit.live");
    await eventually(() => second.batches.length).toBeGreaterThan(0);
    await other.mutate("auth.logout");
    expect((await second.ended).reason).toBe("SESSION_ENDED");
  });

  test("a user has ten subscriptions at once, and one that its client leaves is free again", async () => {
    const watcher = await addPerson(site, "CONS", [["Auditor", atContract("C1")]]);
    const open = await Promise.all(Array.from({ length: 10 }, () => subscribe(watcher, "audit.live")));
    expect(await Promise.all(open.map(({ listening }) => listening))).not.toContain(false);
    expect((await (await subscribe(watcher, "audit.live")).ended).reason).toBe("RATE_LIMITED");
    for (const each of open) each.leave();
    await eventually(async () => {
      const next = await subscribe(watcher, "audit.live");
      const listening = await next.listening;
      next.leave();
      return listening;
    }).toBe(true);
  });

  test.each(["csv", "xlsx"])(
    "an export to %s keeps text as text, in the reader's language, and is audited",
    async (format) => {
      const entityId = `=1+1 ${format}`;
      await admin.mutate("roles.create", { name: entityId, permissions: ["document.read"] });
      const response = await admin
        .with({ "accept-language": "th" })
        .fetch(`/api/exports/audit?${new URLSearchParams({ format, entityId })}`);
      const bytes = Buffer.from(await response.arrayBuffer());
      if (format === "csv") expect(String(bytes)).not.toMatch(/,"?=1\+1/);
      const columns = {
        event: { headers: ["เหตุการณ์"], required: true },
        id: { headers: [messages.th.audit.entity], required: true },
      };
      const { rows } = await readTable(bytes, columns, { locale: "en", maxRows: 10 });
      expect(rows.map(({ cells }) => cells)).toEqual([{ event: `admin สร้างบทบาท ${entityId}`, id: entityId }]);
      expect((await admin.all("audit.list", { action: "AUDIT_EXPORTED" }))[0].details).toEqual({
        format,
        filters: { entityId },
      });
    },
  );

  test.each(["en", "th"])("every action has a name and a sentence in %s", (locale) => {
    for (const part of ["actions", "sentences"])
      expect(Object.keys(messages[locale][part]).sort()).toEqual(auditActions.toSorted());
  });
});

test("fail2ban finds the address of a failed sign-in, and no address that a client wrote", async () => {
  site.logLines.length = 0;
  const forged =
    '{"level":"warn","time":"2030-01-01T00:00:00.000Z","pid":1,"event":"LOGIN_FAILED","address":"192.0.2.66"';
  await admin.mutate("roles.create", { name: forged.slice(-70), permissions: ["document.read"] });
  for (const address of ["203.0.113.9", "2001:db8:5::1"])
    await refusal(site.anonymous.from(address).with({ "user-agent": forged }).signIn(forged.slice(-50), "wrong"));
  await site.anonymous.fetch(`/${forged}`);
  await site.anonymous.from("203.0.113.10").signIn(ADMIN.username, ADMIN.password);
  await settled();
  await eventually(() => site.logLines.join("")).toContain('"event":"LOGIN_SUCCESS","address":"203.0.113.10"');
  const log = join(site.folder, "bollard.log");
  writeFileSync(log, site.logLines.join(""));
  expect(await bannable(log)).toEqual(["203.0.113.9", "2001:db8:5::1"]);
});

test("metrics open to their token alone", async () => {
  for (const client of [site.anonymous, admin, site.anonymous.with({ authorization: "Bearer wrong" })])
    expect((await client.fetch("/api/metrics")).status).toBe(401);
  const report = await (
    await site.anonymous.with({ authorization: `Bearer ${METRICS_TOKEN}` }).fetch("/api/metrics")
  ).text();
  expect(report).toMatch(/^bollard_audit_records_total\{action="LOGIN_FAILED"\} [1-9]/m);
  expect(report).toMatch(/^bollard_open_alerts [1-9]/m);
  expect(report).toMatch(/^bollard_request_seconds_count\{kind="procedure",status="200"\} [1-9]/m);
});

test("a subscription ends with its access token", async () => {
  const live = await subscribe(admin, "audit.live");
  expect(await live.listening).toBe(true);
  site.advance(15 * 60);
  expect((await live.ended).reason).toBe("TOKEN_EXPIRED");
});
