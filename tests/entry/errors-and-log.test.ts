import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { refusal } from "@/tests/support/client";
import { createCookieClient } from "@/tests/support/cookie-client";
import { ADMIN, addUser, PASSWORD } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const secrets = { JWT_SECRET: "a".repeat(64), JWT_REFRESH_SECRET: "r".repeat(64), ENCRYPTION_KEY: "e".repeat(64) };

let site;
let admin;
beforeAll(async () => {
  site = await startSite(secrets);
  admin = await site.signInAsAdmin();
  await admin.mutate("organizations.create", { code: "OWNER", name: "Owner" });
});
afterAll(() => site.stop());

const post = (body, type = "application/json") => ({ method: "POST", headers: { "content-type": type }, body });
const windows874 = Buffer.from('{"code":"TH","name":"\xb7\xe8\xd2"}', "latin1");

function logged(requestId, message) {
  return vi.waitFor(() => {
    const lines = site.logLines.map((line) => JSON.parse(line));
    const found = lines.find((line) => line.requestId === requestId && line.msg === message);
    expect(found).toBeDefined();
    return found;
  });
}

test.each([
  ["malformed JSON", "trpc/auth.login", post('{"username":'), 400, "INVALID_JSON"],
  ["JSON that is not UTF-8", "trpc/organizations.create", post(windows874), 400, "INVALID_JSON"],
  ["malformed JSON in a query", "trpc/audit.list?input={", {}, 400, "INVALID_JSON"],
  ["a batch that mixes queries and mutations", "trpc/auth.me,auth.logout?batch=1", {}, 400, "INVALID_JSON"],
  ["malformed connection parameters", "trpc/auth.me?connectionParams={", {}, 400, "INVALID_JSON"],
  ["input of the wrong type", "trpc/auth.login", post("[]"), 400, "INVALID_INPUT"],
  ["a form instead of JSON", "trpc/auth.login", post("a=b", "text/plain"), 415, "UNSUPPORTED_MEDIA_TYPE"],
  ["an unknown procedure", "trpc/auth.nothing", {}, 404, "NOT_FOUND"],
  ["a router called as a procedure", "trpc/auth", {}, 404, "NOT_FOUND"],
  ["a property of every object", "trpc/constructor", {}, 404, "NOT_FOUND"],
  ["a procedure named with a slash", "trpc/auth/me", {}, 404, "NOT_FOUND"],
  ["an unknown route", "nothing", post("{}"), 404, "NOT_FOUND"],
  ["a mutation by GET", "trpc/auth.logout", {}, 405, "METHOD_NOT_ALLOWED"],
  ["a part of next-auth that is not in use", "auth/signin", {}, 404, "NOT_FOUND"],
  ["malformed JSON for next-auth", "auth/callback/credentials", post("{"), 400, "INVALID_INPUT"],
  ["a callback address that is none", "auth/csrf?callbackUrl=nothing", {}, 400, "INVALID_INPUT"],
])("%s gets a status, a reason, the request's id and nothing of the code", async (_, path, init, status, reason) => {
  const response = await admin.fetch(`/api/${path}`, init);
  expect(response.status).toBe(status);
  const { error } = [await response.json()].flat()[0];
  const { fields, ...data } = error.data;
  const requestId = response.headers.get("x-request-id");
  expect(data).toEqual({ code: expect.any(String), httpStatus: status, reason, requestId });
  expect(Object.keys(error).sort()).toEqual(["code", "data", "message"]);
  expect(error.message).not.toMatch(/errors\.|Error|\n/);
});

test("refused input is logged with its user and its fields, and without their values", async () => {
  const { requestId } = await refusal(admin.mutate("organizations.create", { code: "not a code!", name: "Fine" }));
  expect(await logged(requestId, "input refused")).toMatchObject({
    operation: "organizations.create",
    username: "admin",
    reason: "INVALID_INPUT",
    fields: ["code"],
  });
  expect(site.logLines.join()).not.toContain("not a code");
});

test("a media type has no case, and a mutation without input needs no body", async () => {
  for (const init of [post("{}", "Application/JSON; charset=UTF-8"), { method: "POST" }])
    expect((await admin.fetch("/api/trpc/auth.sessions.keepAlive", init)).status).toBe(200);
});

test("a refusal whose status tRPC has no code for is not called a server error", async () => {
  await admin.mutate("projects.create", { code: "P", name: "Port", owner: "OWNER" });
  const { id } = await admin.mutate("documents.create", { project: "P", number: "1", title: "x", originator: "OWNER" });
  const file = await admin.upload(id, "text");
  const refused = await refusal(admin.with({ range: "bytes=9-" }).download(file.id));
  expect(refused).toMatchObject({ status: 416, code: "BAD_REQUEST" });
});

test("invalid input names each field, and never quotes a value", async () => {
  const refused = await refusal(site.anonymous.mutate("auth.login", { password: PASSWORD.repeat(100) }));
  expect(Object.keys(refused.fields).sort()).toEqual(["password", "username"]);
  expect(JSON.stringify(refused)).not.toContain(PASSWORD);
});

test("a database error reaches the caller as INTERNAL, and the log without its SQL or values", async () => {
  await site.sql("alter table passwords add constraint no_more check (created_at < ?)", [site.now()]);
  const refused = await refusal(addUser(admin, "unlucky")).finally(() =>
    site.sql("alter table passwords drop constraint no_more"),
  );
  expect(refused).toMatchObject({ status: 500, reason: "INTERNAL", text: "Something went wrong on the server." });
  const line = await logged(refused.requestId, "operation failed");
  expect(line).toMatchObject({ level: "error", operation: "users.create", error: { message: "database error" } });
  expect(JSON.stringify([refused, line])).not.toMatch(/insert into|\$12\$|no_more/i);
});

test("each request has a JSON log line under an id that the server chose", async () => {
  const { headers } = await admin.from("203.0.113.7").fetch("/api/trpc/auth.me", { headers: { "x-request-id": "x" } });
  expect(headers.get("x-request-id")).toMatch(/^[0-9a-f-]{36}$/);
  expect(await logged(headers.get("x-request-id"), "request")).toMatchObject({
    method: "GET",
    path: "/api/trpc/auth.me",
    status: 200,
    address: "203.0.113.7",
  });
});

test("no password, token, cookie, key or search term reaches the log or the audit log", async () => {
  const token = new URL((await addUser(admin, "guest", { password: undefined })).inviteUrl).hash.slice(1);
  await site.anonymous.mutate("auth.link.redeem", { token, password: PASSWORD });
  const browser = createCookieClient(site);
  await refusal(browser.signIn({ username: "guest", password: "Mistyped-1" }));
  await browser.signIn({ username: "guest", password: PASSWORD });
  const cookies = [...browser.cookies].filter(([name]) => !name.endsWith("callback")).map(([, { value }]) => value);
  await browser.refresh();
  await browser.query("documents.list", { query: "takeover" });
  await browser.signOut();
  await admin.fetch("/api/trpc/auth.login", post("Unquoted-2"));
  await admin.fetch("/api/auth/callback/credentials", post("Unquoted-2"));
  const { refreshToken } = admin;
  const { requestId } = await refusal(admin.mutate("auth.refresh", { refreshToken: `${refreshToken}x` }));
  await logged(requestId, "request");

  const written = site.logLines.join() + JSON.stringify(await site.sql("select * from audit_logs"));
  const typed = [ADMIN.password, PASSWORD, "Mistyped-1", "Unquoted-2", "takeover"];
  for (const secret of [...typed, token, ...cookies, admin.accessToken, refreshToken, ...Object.values(secrets)])
    expect(written.includes(secret), secret).toBe(false);
});
