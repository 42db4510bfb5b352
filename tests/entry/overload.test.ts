import { afterAll, beforeAll, expect, test } from "vitest";
import { createClient } from "@/client/index";
import { URGENT_PROCEDURES } from "@/server/entry/https/precedence";
import { appRouter } from "@/server/entry/root-router";
import { refusal } from "@/tests/support/client";
import { addDocument } from "@/tests/support/files";
import { flood } from "@/tests/support/flood";
import { addPerson, atContract, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site, admin, leaver, revoked, fileId, flooding;
beforeAll(async () => {
  site = await startSite({ MAX_QUEUE_MS: "1" });
  admin = await sessionOf(site);
  await layOutProject(admin);
  leaver = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
  revoked = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
  fileId = (await admin.upload(await addDocument(admin, { contract: "C1", originator: "CON1" }), "a letter")).id;
  flooding = await flood(site, admin);
});
afterAll(() => flooding.end().then(() => site.stop()));

/** Places come free all the time, so any one request may get in. */
async function refused(ask) {
  for (;;) {
    const answer = await ask();
    if (answer.status === 503) return answer;
    await answer.arrayBuffer();
  }
}

test("past its capacity the server says so, and when to come back", async () => {
  expect(flooding.refusal).toMatchObject({ retryAfter: "1", data: { reason: "SERVER_BUSY", httpStatus: 503 } });
  const page = await refused(() => admin.fetch("/icon.svg", { headers: { "accept-language": "th" } }));
  expect(page.headers.get("refresh")).toBe("2");
  expect(await page.text()).toContain("เซิร์ฟเวอร์มีงานมาก");
});

test("others are served meanwhile, and even the flood's own account can revoke", async () => {
  expect((await admin.fetch("/api/health")).status).toBe(200);
  expect(String(await revoked.download(fileId))).toBe("a letter");
  await leaver.mutate("auth.logout");
  await admin.mutate("access.revoke", { id: revoked.grantIds[0] });
  expect(await refusal(leaver.mutate("auth.logout"))).toMatchObject({ reason: "SESSION_ENDED" });
  expect(await refusal(revoked.download(fileId))).toMatchObject({ status: 404 });
});

test("an urgent call gives no other in its batch a way in", async () => {
  const batch = { method: "POST", headers: { "content-type": "application/json" }, body: "{}" };
  const answer = await refused(() => admin.fetch("/api/trpc/auth.refresh,documents.list?batch=1", batch));
  expect((await answer.json()).error.data.reason).toBe("SERVER_BUSY");
  expect(Object.keys(appRouter._def.procedures)).toEqual(expect.arrayContaining([...URGENT_PROCEDURES]));
});

test("the typed client waits and asks again, and its change is made once", async () => {
  const statuses = [];
  async function send(url, init) {
    const ask = () => site.anonymous.fetch(url, { ...init, headers: Object.fromEntries(init.headers) });
    // Until one is refused, a harmless call stands in for the change.
    const answer = statuses.length > 0 ? await ask() : await refused(() => admin.fetch("/api/trpc/auth.me"));
    if (statuses.push(answer.status) === 1) await flooding.end();
    return answer;
  }
  const client = createClient({ url: site.url, token: admin.headers.authorization.slice(7), fetch: send });
  await client.organizations.create.mutate({ code: "LATE", name: "Late Ltd" });
  expect(statuses).toEqual([503, 200]);
  expect(await site.sql("select id from organizations where code = 'LATE'")).toHaveLength(1);
});
