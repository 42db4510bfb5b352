import { Agent } from "undici";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createClient, refusal } from "@/tests/support/client";
import { createCookieClient } from "@/tests/support/cookie-client";
import { ADMIN } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const PUBLIC_URL = "https://docs.example";

let site;
let direct;
let proxy;
beforeAll(async () => {
  site = await startSite({ BEHIND_TLS_PROXY: "true", PUBLIC_URL });
  direct = `http://127.0.0.1:${site.env.PORT}`;
  proxy = createClient({ url: direct, dispatcher: site.dispatcher }, { "x-forwarded-host": "docs.example" });
});
afterAll(() => site.stop());

async function recordedAddress(client) {
  const { requestId } = await refusal(client.query("auth.me"));
  const [record] = await site.sql("select ip_address from audit_logs where request_id = ?", [requestId]);
  return record.ip_address;
}

test("behind a TLS proxy a browser signs in over plain HTTP, and is never sent to the inner address", async () => {
  const browser = createCookieClient({ url: PUBLIC_URL }, proxy);
  const { path, text } = await browser.visit("/account");
  expect(path).toBe("/login?next=%2Faccount");
  expect(text).not.toMatch(/role="status".{0,1500}PUBLIC_URL/);
  const { headers } = await browser.signIn(ADMIN);
  expect(new URL(headers.get("location")).origin).toBe(PUBLIC_URL);
  expect(headers.has("strict-transport-security")).toBe(true);
  expect([...browser.cookies.values()].filter(({ secure }) => !secure)).toEqual([]);
  expect(await browser.visit(path)).toMatchObject({ path: "/account", status: 200 });
  await browser.mutate("auth.sessions.keepAlive");
});

test.each([
  ["203.0.113.7:51000", "203.0.113.7"],
  ["[2001:db8::1]:443", "2001:db8::1"],
  ["192.0.2.99, 203.0.113.8", "203.0.113.8"],
  ["unknown", "127.0.0.1"],
])("a trusted proxy's X-Forwarded-For %s is recorded as %s", async (forwarded, address) => {
  expect(await recordedAddress(proxy.from(forwarded))).toBe(address);
});

test("no other header names the address", async () => {
  const claims = { "x-bollard-address": "192.0.2.1", "x-real-ip": "192.0.2.2", forwarded: "for=192.0.2.3" };
  expect(await recordedAddress(proxy.with(claims))).toBe("127.0.0.1");
});

// Only Linux answers on all of 127.0.0.0/8.
test.runIf(process.platform === "linux")(
  "anyone but the proxy gets only the health check, and their X-Forwarded-For is ignored",
  async () => {
    const dispatcher = new Agent({ localAddress: "127.0.0.2" });
    const outsider = createClient({ url: direct, dispatcher }).from("127.0.0.1");
    const refused = await refusal(outsider.signIn(ADMIN.username, ADMIN.password));
    expect(refused).toMatchObject({ status: 403, reason: "PROXY_REQUIRED" });
    expect((await outsider.fetch("/api/health")).status).toBe(200);
    const logged = site.logLines.map((line) => JSON.parse(line));
    expect(logged.find(({ requestId }) => requestId === refused.requestId)).toMatchObject({ address: "127.0.0.2" });
    await dispatcher.destroy();
  },
);
