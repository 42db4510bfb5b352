import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { addDocument, beginUpload, eventually, filesOf, MIB } from "@/tests/support/files";
import { addPerson, atContract, GLOBAL, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site, admin, colleague, id;
beforeAll(async () => {
  site = await startSite({
    MAX_UPLOADS_AT_ONCE: "4",
    MAX_EXPORTS_AT_ONCE: "1",
    MAX_IMPORTS_AT_ONCE: "2",
    MAX_DOWNLOADS_AT_ONCE: "2",
    MAX_VERIFICATIONS_AT_ONCE: "2",
  });
  admin = await sessionOf(site);
  await layOutProject(admin);
  colleague = await addPerson(site, "CON1", [["Editor", atContract("C1")]]);
  id = await addDocument(admin, { contract: "C1", originator: "CON1" });
});
afterAll(() => site.stop());

async function answerOf(request) {
  const response = await request;
  return `${response.status} ${await response.text()}`;
}

test("a user's uploads at once are bounded, and one that is dropped makes room", async () => {
  const uploads = [];
  for (let count = 0; count < 4; count++) uploads.push(await beginUpload(site, admin, id));
  const refused = await refusal(admin.upload(id, "one more"));
  expect(refused).toMatchObject({ status: 429, reason: "TOO_MANY_AT_ONCE" });
  expect(refused.message).toContain("MAX_UPLOADS_AT_ONCE");
  expect(await filesOf(admin, id)).toEqual([]);
  await colleague.upload(id, "another's");
  for (const upload of uploads) upload.drop();
  await eventually(() => admin.upload(id, "one more").catch((error) => error)).toHaveProperty("sha256");
});

test("an export counts until its last byte is sent or its reader leaves, and holds up nobody else", async () => {
  // More than the connection's buffers take.
  await admin.upload(id, randomBytes(48 * MIB), { name: "large.bin" });
  const register = (client) => answerOf(client.fetch("/api/exports/register?format=csv"));
  for (const end of [(zip) => zip.arrayBuffer(), (zip) => zip.body.cancel()]) {
    const zip = await admin.fetch(`/api/exports/files?documents=${id}`);
    expect(zip.status).toBe(200);
    expect(await register(admin)).toMatch(/^429 .*MAX_EXPORTS_AT_ONCE/);
    expect(await register(colleague)).toMatch(/^200/);
    await end(zip);
    await eventually(() => register(admin)).toMatch(/^200/);
  }
});

test("a user's downloads and previews at once are bounded, and hold up neither their ZIP nor anybody else", async () => {
  const large = (await filesOf(admin, id)).find(({ name }) => name === "large.bin");
  const small = await addDocument(admin, { contract: "C1" });
  const file = await admin.upload(small, "text");
  const preview = (client) =>
    answerOf(client.fetch(`/api/files/${file.id}/preview`, { headers: { range: "bytes=0-1" } }));
  const unread = [await admin.fetch(`/api/files/${large.id}`), await admin.fetch(`/api/files/${large.id}`)];
  expect(await refusal(admin.download(file.id))).toMatchObject({ status: 429, reason: "TOO_MANY_AT_ONCE" });
  expect(await preview(admin)).toMatch(/^429 .*MAX_DOWNLOADS_AT_ONCE/);
  expect(await preview(colleague)).toBe("206 te");
  expect(await answerOf(admin.fetch(`/api/exports/files?documents=${small}`))).toMatch(/^200/);
  await unread[0].body.cancel();
  await eventually(() => preview(admin)).toBe("206 te");
  for (let count = 0; count < 20; count++) expect(await preview(admin)).toBe("206 te");
  await unread[1].body.cancel();
});

test("a user's verifications at once are bounded, also within a batch, and another's waits its turn", async () => {
  const auditor = await addPerson(site, "OWNER", [["Auditor", GLOBAL]]);
  const batch = { method: "POST", headers: { "content-type": "application/json" }, body: "{}" };
  const [answer, others] = await Promise.all([
    admin.fetch(`/api/trpc/${Array(5).fill("audit.verify")}?batch=1`, batch),
    auditor.mutate("audit.verify"),
  ]);
  const outcomes = (await answer.json()).map(({ result, error }) => result?.data.ok ?? error.data.reason);
  expect(outcomes.sort()).toEqual([...Array(3).fill("TOO_MANY_AT_ONCE"), true, true]);
  expect([others.ok, (await admin.mutate("audit.verify")).ok]).toEqual([true, true]);
});

test("imports at once are bounded, and one that fails makes room", async () => {
  const preview = (body, signal) =>
    answerOf(admin.fetch("/api/imports/users?dryRun=1", { method: "POST", body, signal }));
  const leave = new AbortController();
  const unending = () => new ReadableStream({ start: (body) => body.enqueue(Buffer.from("username")) });
  expect(await Promise.race([1, 2, 3].map(() => preview(unending(), leave.signal)))).toMatch(
    /^429 .*MAX_IMPORTS_AT_ONCE/,
  );
  leave.abort();
  for (let round = 0; round < 3; round++) await eventually(() => preview("nothing")).toMatch(/^422/);
});
