import { afterAll, beforeAll, expect, test } from "vitest";
import { eventually } from "@/tests/support/files";
import { sessionOf } from "@/tests/support/people";
import { scratchInstance } from "@/tests/support/scratch";
import { runBollard, serveBriefly } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";

let site;
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site.stop());

test("the demo fills an instance that has only its first administrator, and only once", async () => {
  const { code, stdout, stderr } = await runBollard(["demo", "--json"], site.env);
  expect(code, stderr).toBe(0);
  const { users } = JSON.parse(stdout);
  const admin = await sessionOf(site);
  const roles = (await admin.all("roles.list")).map(({ name }) => name);
  expect(new Set(users.map(({ role }) => role))).toEqual(new Set(roles));
  expect(new Set(users.map(({ password }) => password)).size).toBe(users.length);

  const { username, password } = users.find(({ role }) => role === "Viewer");
  const seen = await (await site.anonymous.signIn(username, password)).all("documents.list");
  expect(new Set(seen.map(({ contract }) => contract))).toEqual(new Set(["C2"]));

  const [{ id }] = await admin.all("documents.list", { tag: "approved", type: "DRAWING" });
  const { revisions } = await admin.query("documents.get", { id });
  expect(revisions.map(({ label }) => label)).toEqual(["A", "B", "0"]);
  expect((await admin.download(revisions[0].files[0].id)).toString()).toMatch(/^%PDF-.*25 m centres.*%%EOF\n$/s);
  const history = await admin.all("audit.list", { entityId: id });
  expect(history.map((record) => `${record.username} ${record.action}`)).toEqual(
    expect.arrayContaining(["con1.editor DOCUMENT_CREATED", "con1.editor DOCUMENT_UPDATED"]),
  );

  const sent = await admin.all("transmittals.list", { box: "all" });
  expect(sent.map(({ recipients }) => recipients.some(({ awaiting }) => awaiting))).toEqual([true, false]);

  const records = await site.sql("select count(*) from audit_logs");
  expect(await runBollard(["demo"], site.env)).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("not empty"),
  });
  expect(await site.sql("select count(*) from audit_logs")).toEqual(records);
});

test("the demo sets up an empty DATA_DIR by itself, and the first start makes its files searchable", async () => {
  const instance = await scratchInstance({ ADMIN_USERNAME: "", ADMIN_PASSWORD: "", ACCEPTED_FILE_TYPES: "" });
  const { code, stdout, stderr } = await runBollard(["demo", "--json"], instance.env);
  expect(code, stderr).toBe(0);
  const server = await serveBriefly(instance);
  try {
    expect(server.setUpUrl).toBeUndefined();
    const { username, password } = JSON.parse(stdout).users.find(({ role }) => role === "Superadmin");
    const admin = await server.anonymous.signIn(username, password);
    await eventually(() => admin.all("documents.list", { query: "invented centres" })).not.toEqual([]);
  } finally {
    await server.stop();
  }
});
