import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer as createPlainServer } from "node:http";
import { createServer } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { forgetMailToken, mailToken } from "@/server/features/outbox/mail-token";
import { systemContext } from "@/server/guard/context";
import { eventually } from "@/tests/support/files";
import { startMailbox } from "@/tests/support/mailbox";
import { sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { runBollard } from "@/tests/support/server-process";
import { makeCertificate } from "@/tests/support/services";
import { startSite } from "@/tests/support/site";

const BASIC_OFF = "5.7.139 Authentication unsuccessful, basic authentication is disabled for vault@example.com";
const folder = mkdtempSync(join(tmpdir(), "bollard-mail-"));
let site, admin, mailbox, issuer, authority, asked;

beforeAll(async () => {
  mailbox = await startMailbox();
  site = await startSite({ SMTP_URL: mailbox.url });
  admin = await sessionOf(site);
  await layOutProject(admin);
  authority = await makeCertificate(folder);
  issuer = createServer(
    { cert: readFileSync(authority.cert), key: readFileSync(authority.key) },
    async (request, response) => {
      asked = Object.fromEntries(new URLSearchParams(await text(request)));
      const isRight = asked.client_secret === "right";
      const answer = isRight
        ? { token_type: "Bearer", access_token: "token-1", expires_in: 3599 }
        : { error: "invalid_client", error_description: "AADSTS7000215: Invalid client secret provided." };
      response.writeHead(isRight ? 200 : 401, { "content-type": "application/json" }).end(JSON.stringify(answer));
    },
  );
  await once(issuer.listen(0, "127.0.0.1"), "listening");
  mailbox.tokens.add("token-1");
});
afterAll(async () => {
  await site.stop();
  issuer.close();
  await mailbox.stop();
  rmSync(folder, { recursive: true });
});
afterEach(() => {
  mailbox.signInRefusal = undefined;
});

const mailTest = (address, more) => runBollard(["mail", "test", address], { ...site.env, ...more });

/** With the private authority in an ENV_FILE, where Node itself does not look. */
function withOauth(more, trusted = authority.cert) {
  const ENV_FILE = join(folder, "env");
  writeFileSync(ENV_FILE, `${readFileSync(site.env.ENV_FILE)}\nNODE_EXTRA_CA_CERTS=${trusted}\n`);
  return {
    ENV_FILE,
    SMTP_URL: mailbox.url.replace(/:[^:@]*@127/, "@127"),
    SMTP_OAUTH_TOKEN_URL: `https://localhost:${issuer.address().port}/token`,
    SMTP_OAUTH_CLIENT_ID: "app",
    SMTP_OAUTH_CLIENT_SECRET: "right",
    ...more,
  };
}

test("the test command sends a mail, greeting with the public host, or prints the server's words", async () => {
  expect(await mailTest("one@example.com", { PUBLIC_URL: "https://docs.example.com" })).toMatchObject({ code: 0 });
  expect(await mailbox.received("one@example.com")).toMatchObject({
    greeting: "docs.example.com",
    subject: expect.stringContaining("A test"),
  });
  mailbox.signInRefusal = BASIC_OFF;
  expect(await mailTest("one@example.com")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("535 5.7.139 Authentication unsuccessful"),
  });
  expect((await mailTest("nobody")).stderr).toContain("nobody is not an email address");
  expect((await mailTest("one@example.com", { SMTP_URL: "" })).stderr).toContain("SMTP_URL is not set");
  expect((await admin.all("audit.list", { action: "MAIL_TESTED" })).map(({ details }) => details)).toEqual([
    { mailed: false },
    { mailed: true },
  ]);
});

test.each([
  ["Microsoft 365", {}, { grant_type: "client_credentials", scope: "https://outlook.office365.com/.default" }],
  ["Google", { SMTP_OAUTH_REFRESH_TOKEN: "1//lasting" }, { grant_type: "refresh_token", refresh_token: "1//lasting" }],
])("a token is asked for as %s wants, and sends as its mailbox", async (name, settings, fields) => {
  const to = `${name.length}@example.com`;
  expect(await mailTest(to, withOauth(settings))).toMatchObject({ code: 0, stderr: "" });
  expect(asked).toEqual({ client_id: "app", client_secret: "right", ...fields });
  expect((await mailbox.received(to)).sender).toBe("vault@example.com");
});

test("a refused secret, an unknown authority and a file without certificates are each named", async () => {
  expect((await mailTest("x@example.com", withOauth({ SMTP_OAUTH_CLIENT_SECRET: "wrong" }))).stdout).toContain(
    "invalid_client AADSTS7000215",
  );
  expect((await mailTest("x@example.com", withOauth({}, ""))).stdout).toContain("SELF_SIGNED_CERT");
  expect((await mailTest("x@example.com", withOauth({}, authority.key))).stderr).toContain("holds no certificate");
  expect(mailbox.to("x@example.com")).toEqual([]);
});

test("a token is kept until shortly before it expires, or until the mail server refuses it", async () => {
  const ctx = systemContext(site.runtime);
  let given = 0;
  const plain = createPlainServer((_, response) =>
    response.end(JSON.stringify({ access_token: `t${++given}`, expires_in: 300 })),
  );
  await once(plain.listen(0, "127.0.0.1"), "listening");
  const token = () => mailToken(ctx, `http://127.0.0.1:${plain.address().port}`);
  expect([await token(), await token()]).toEqual(["t1", "t1"]);
  site.advance(200);
  expect(await token()).toBe("t2");
  forgetMailToken(ctx);
  expect(await token().finally(() => plain.close())).toBe("t3");
});

test("refused mail stays queued, and the person's page, the doctor and health say why until it has gone", async () => {
  mailbox.signInRefusal = BASIC_OFF;
  const invite = (username) =>
    admin.mutate("users.create", { username, name: "New", organization: "CON1", email: `${username}@example.com` });
  const failureOf = async (username) => (await admin.query("users.get", { username })).mailFailure;
  await invite("waiting");
  const cause = "535 5.7.139 Authentication unsuccessful, basic authentication is disabled for …";
  await eventually(() => failureOf("waiting")).toEqual({ cause, waiting: true });
  expect(await failureOf("admin")).toBeNull();
  const { ok, findings } = await admin.query("doctor.examine");
  expect([ok, findings.filter(({ seen }) => seen.includes(cause)).map(({ name }) => name)]).toEqual([
    false,
    ["mailRefused", "mailUndelivered"],
  ]);
  expect(await (await site.anonymous.fetch("/api/health")).json()).toEqual({ status: "ok", degraded: ["mail"] });

  mailbox.signInRefusal = undefined;
  mailbox.refusals.set("gone@example.com", "550 5.1.1 No such user");
  site.advance(60);
  await mailbox.received("waiting@example.com");
  await eventually(() => failureOf("waiting")).toBeNull();
  await invite("gone");
  await eventually(() => failureOf("gone")).toEqual({ cause: "550 5.1.1 No such user …", waiting: false });
  expect(site.logLines.join()).not.toContain("@example.com");
});
