import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { quickAccount } from "@/tests/support/accounts";
import { refusal } from "@/tests/support/client";
import { signedInBrowser } from "@/tests/support/cookie-client";
import { ADMIN } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

const PER_MINUTE = 60;
const MIB = 2 ** 20;

let site;
let admin;
beforeAll(async () => {
  site = await startSite({ RATE_LIMIT_PER_MINUTE: String(PER_MINUTE) });
  admin = await site.signInAsAdmin();
});
beforeEach(() => site.advance(60));
afterAll(() => site.stop());

const batchOf = (count, path = "auth.me") => `/api/trpc/${Array(count).fill(path)}?batch=1`;
const statuses = async (response) => (await response.json()).map(({ error }) => error?.data.httpStatus ?? 200);
const post = (path, body) =>
  admin.fetch(path, { method: "POST", headers: { "content-type": "application/json" }, body });

async function useUp(client) {
  for (let half = 0; half < 2; half++) await (await client.fetch(batchOf(PER_MINUTE / 2))).text();
}

test("each call of a batch counts, and those past the limit are 429 until Retry-After has passed", async () => {
  expect(await statuses(await admin.fetch(batchOf(50)))).toEqual(Array(50).fill(200));
  const second = await admin.fetch(batchOf(12));
  expect(second.headers.has("retry-after")).toBe(true);
  expect((await statuses(second)).sort()).toEqual([...Array(10).fill(200), 429, 429]);
  const refused = await refusal(admin.download(crypto.randomUUID()));
  expect(refused).toMatchObject({ status: 429, reason: "RATE_LIMITED" });
  site.advance(Number(refused.headers.get("retry-after")));
  await admin.query("auth.me");
});

test("calls count per address and user, and an IPv6 /64 is one address", async () => {
  const colleague = await (await quickAccount(site)).signIn();
  await useUp(admin.from("2001:db8::1"));
  expect(await refusal(admin.from("2001:db8::2").query("auth.me"))).toMatchObject({ status: 429 });
  await admin.from("2001:db8:0:1::1").query("auth.me");
  await colleague.from("2001:db8::1").query("auth.me");
});

test("callers who are not signed in are limited too, without keeping anyone at their address out", async () => {
  await useUp(site.anonymous);
  expect(await refusal(site.anonymous.query("auth.me"))).toMatchObject({ status: 429 });
  expect(await refusal(site.anonymous.mutate("auth.link.describe", { token: "x" }))).toMatchObject({ status: 429 });
  expect(await refusal(site.anonymous.mutate("auth.refresh", { refreshToken: "x" }))).toMatchObject({ status: 429 });
  const browser = await signedInBrowser(site, ADMIN);
  await browser.refresh();
  await browser.query("auth.me");
});

test("each sign-in of a batch counts as an attempt", async () => {
  const body = JSON.stringify({ ...Array(7).fill({ username: "batched", password: "x" }) });
  expect((await statuses(await post(batchOf(7, "auth.login"), body))).sort()).toEqual([
    ...Array(5).fill(401),
    429,
    429,
  ]);
});

test("a batch of 51 calls is refused by the setting's name, however its commas are written", async () => {
  for (const path of [batchOf(51), batchOf(51).replaceAll(",", "%2C")]) {
    const { error } = await (await admin.fetch(path)).json();
    expect(error.data).toMatchObject({ httpStatus: 400, reason: "BATCH_TOO_LARGE" });
    expect(error.message).toMatch(/50.*MAX_BATCH_CALLS/);
  }
});

test("a JSON body may have 1 MiB; one byte more is refused by the setting's name, announced or not", async () => {
  const path = "/api/trpc/auth.sessions.keepAlive";
  expect((await post(path, "{}".padEnd(MIB))).status).toBe(200);
  const tooLarge = "{}".padEnd(MIB + 1);
  for (const target of [path, "/api/auth/callback/credentials"]) {
    for (const body of [tooLarge, new Blob([tooLarge]).stream()]) {
      const response = await post(target, body);
      expect([response.status, (await response.json()).error.message]).toEqual([
        413,
        expect.stringContaining("MAX_JSON_BYTES"),
      ]);
    }
  }
});

test("a page may have 200 rows; more is refused by the setting's name", async () => {
  for (const list of ["audit", "users", "documents", "organizations", "projects", "contracts"]) {
    expect(await admin.query(`${list}.list`, { limit: 200 })).toHaveProperty("items");
    expect(await refusal(admin.query(`${list}.list`, { limit: 201 }))).toMatchObject({
      status: 400,
      text: expect.stringMatching(/200.*MAX_PAGE_ROWS/),
    });
    expect((await refusal(admin.query(`${list}.list`, { cursor: "made-up" }))).fields).toHaveProperty("cursor");
  }
});
