import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { signedInBrowser } from "@/tests/support/cookie-client";
import { addDocument, filesOf } from "@/tests/support/files";
import { addPerson, atContract, sessionOf } from "@/tests/support/people";
import { ADMIN, layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";
import { unzip } from "@/tests/support/zip";

const FRONTEND_URL = "https://front.example";
let site, admin, id;
beforeAll(async () => {
  site = await startSite({ FRONTEND_URL });
  admin = await sessionOf(site);
  await layOutProject(admin);
  id = await addDocument(admin, { contract: "C1", title: "ท่าเทียบเรือ" });
  await admin.upload(id, "wanted", { name: "wanted.txt" });
  await admin.upload(await addDocument(admin, { contract: "C1", title: "Other" }), "other", { name: "other.txt" });
});
afterAll(() => site.stop());

const query = "ท่าเทียบเรือ";
const exportBy = (client, path, body = new URLSearchParams({ query })) =>
  client.fetch(`/api/exports/${path}`, { method: "POST", body });

test("a query by POST answers as by GET, to the same callers, and is no activity", async () => {
  expect(await admin.mutate("documents.list", { query })).toEqual(await admin.query("documents.list", { query }));
  const rival = await addPerson(site, "CON2", [["Viewer", atContract("C2")]]);
  expect((await refusal(rival.mutate("documents.get", { id }))).status).toBe(404);
  const browser = await signedInBrowser(site, ADMIN);
  const elsewhere = browser.snapshot().with({ "sec-fetch-site": "cross-site", origin: "https://other.example" });
  expect((await refusal(elsewhere.mutate("documents.list", { query }))).reason).toBe("WRONG_ORIGIN");
  site.advance(300);
  await browser.mutate("documents.list", { query });
  expect((await browser.mutate("auth.sessions.timeLeft")).idleSeconds).toBeLessThanOrEqual(600);
});

test("an export takes its filters from a form", async () => {
  const table = await (await exportBy(admin, "register", new URLSearchParams({ query, format: "csv" }))).text();
  expect([table.includes(query), table.includes("Other")]).toEqual([true, false]);
  const names = Object.keys(await unzip(Buffer.from(await (await exportBy(admin, "files")).arrayBuffer()))).join();
  expect([names.includes("wanted.txt"), names.includes("other.txt")]).toEqual([true, false]);
});

test("another site's form, a body that is no form, and filters in two places export nothing", async () => {
  const elsewhere = (await signedInBrowser(site, ADMIN)).snapshot().with({ origin: "https://other.example" });
  expect((await exportBy(elsewhere, "register")).status).toBe(403);
  expect((await exportBy(admin, "register", JSON.stringify({ query }))).status).toBe(415);
  expect((await exportBy(admin, "files?contract=C2")).status).toBe(415);
});

test("an upload's name comes from its header, percent-encoded, and is checked like any other", async () => {
  const documentId = await addDocument(admin);
  const send = async (name) =>
    (
      await admin.fetch(`/api/documents/${documentId}/files`, {
        method: "POST",
        body: "text",
        headers: { "bollard-file-name": name },
      })
    ).status;
  for (const name of ["100%.txt", Buffer.from("แบบ.txt").toString("latin1"), "a%0D%0Ab.txt", ""])
    expect(await send(name), name).toBe(400);
  expect([await send(encodeURIComponent("แบบ 50%25.txt")), await send("a+b c.txt")]).toEqual([201, 201]);
  expect((await filesOf(admin, documentId)).map(({ name }) => name).sort()).toEqual(["a+b c.txt", "แบบ 50%25.txt"]);
  const preflight = await admin.fetch(`/api/documents/${id}/files`, {
    method: "OPTIONS",
    headers: { origin: FRONTEND_URL },
  });
  expect(preflight.headers.get("access-control-allow-headers")).toContain("Bollard-File-Name");
});
