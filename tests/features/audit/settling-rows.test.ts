import { randomUUID } from "node:crypto";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { systemContext } from "@/server/guard/context";
import { createBackup } from "@/server/operations/backup/create-backup";
import { fileLetter, gatherParties } from "@/tests/support/parties";
import { reasonOf } from "@/tests/support/refusals";
import { runBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";
import { findingsOf, whileTampered } from "@/tests/support/tampering";

let site, admin, con1, con2, letter;
const bollard = (...args) => runBollard(args, site.env);
const inspect = async (table, key) => JSON.parse((await bollard("rows", "inspect", table, key, "--json")).stdout);
const latest = async (action) => (await admin.query("audit.list", { action, limit: 1 })).items[0];

beforeAll(async () => {
  site = await startSite();
  ({ admin, con1, con2 } = await gatherParties(site));
  letter = await fileLetter(con1, { title: "Tender" });
});
afterAll(() => site.stop());

test("an edited row is named, shown beside its history, and accepted only as it was seen", async () => {
  const retitle = (title) => site.sql("update documents set title = ? where id = ?", [title, letter.id]);
  await retitle("Mended\u001b[2J");
  const verified = await bollard("audit", "verify");
  expect([verified.code, verified.stdout]).toEqual([
    1,
    expect.stringContaining(`Row ${letter.id} of documents was edited.`),
  ]);

  const { stdout } = await bollard("rows", "inspect", "documents", letter.id);
  expect(stdout).toMatch(/title: "Mended\\u001b\[2J".*DOCUMENT_CREATED by user-.*"title":"Tender"/s);
  const accept = (mark) =>
    bollard("rows", "accept", "documents", letter.id, "--mark", mark, "--reason", "Mended by the DBA");
  await retitle("Mended");
  expect(await accept(/--mark (\S+)/.exec(stdout)[1])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Inspect it again"),
  });
  expect(await reasonOf(con1.query("documents.get", { id: letter.id }))).toBe("NOT_FOUND");

  expect((await accept((await inspect("documents", letter.id)).mark)).code).toBe(0);
  expect((await con1.query("documents.get", { id: letter.id })).title).toBe("Mended");
  expect((await latest("ROW_ACCEPTED")).details).toMatchObject({
    fault: "row-changed",
    reason: "Mended by the DBA",
    found: expect.stringContaining("Mended"),
  });
  expect(await findingsOf(admin)).toEqual([]);
});

test("a forged row is removed, and a deletion confirmed, on the record; a true row is not touched", async () => {
  const id = randomUUID();
  await site.sql("insert into grants (id, user_id, role_id, created_at) values (?, ?, 8, now())", [id, con2.id]);
  await site.sql("delete from grants where id = ?", con2.grantIds);
  const listed = await bollard("rows", "list", "--json");
  expect([
    listed.code,
    JSON.parse(listed.stdout)
      .findings.map(({ kind }) => kind)
      .sort(),
  ]).toEqual([1, ["row-added", "row-removed"]]);
  const remove = (key, table = "grants") => bollard("rows", "remove", table, key, "--reason", "Forged");
  for (const key of [id, ...con2.grantIds]) expect((await remove(key)).code).toBe(0);
  expect(await site.sql("select id from grants where user_id = ?", [con2.id])).toEqual([]);
  expect((await admin.all("audit.list", { action: "ROW_REMOVED" })).map(({ details }) => details.subject)).toEqual([
    `grants ${con2.grantIds}`,
    `grants ${id}`,
  ]);
  expect(await findingsOf(admin)).toEqual([]);

  const refusals = await Promise.all([
    remove(con1.grantIds[0]),
    remove("1", "grant"),
    remove("1x", "roles"),
    remove("1", "sent_files"),
  ]);
  expect(refusals.map(({ stderr }) => stderr)).toEqual(
    ["Nothing is wrong", "No table grant", "no row 1x", "transmittal_id/file_id"].map((text) =>
      expect.stringContaining(text),
    ),
  );
});

test("a forged key with a slash of its own can be removed", async () => {
  await site.sql("insert into recovery_codes (user_id, code_hash) values (?, 'a/b')", [con2.id]);
  expect((await bollard("rows", "remove", "recovery_codes", `${con2.id}/a/b`, "--reason", "Forged")).code).toBe(0);
  expect(await findingsOf(admin)).toEqual([]);
});

test("an inspection shows no password hash, and a row that others refer to is not removed", async () => {
  const [ids] = await site.sql(
    "select (select concat(min(id)) from passwords) as password, concat(id) as project from projects",
  );
  expect((await inspect("passwords", ids.password)).values.hash).toBe("(not shown)");
  await site.sql("update projects set hold = true");
  expect((await bollard("rows", "remove", "projects", ids.project, "--reason", "Forged")).stderr).toContain(
    `Other rows refer to projects ${ids.project}`,
  );
  await site.sql("update projects set hold = false");
  expect(await findingsOf(admin)).toEqual([]);
});

test("a file whose key does not open is not called sound, and cannot be accepted", () =>
  whileTampered(site, "files", "update files set wrapped_key = ''", async () => {
    const { id } = letter.files.A;
    const { stdout } = await bollard("rows", "inspect", "files", id);
    expect(stdout).toContain(`The key in row ${id} of files does not open`);
    expect(stdout).not.toContain("rows accept");
    const { mark } = await inspect("files", id);
    expect((await bollard("rows", "accept", "files", id, "--mark", mark, "--reason", "Lost")).stderr).toContain(
      "Put its wrapped_key back",
    );
  }));

test("a false file with a name that no file can have stops no backup", async () => {
  const other = await fileLetter(con1);
  const [identity, to] = ["spoilt.txt", "spoilt"].map((name) => join(site.folder, name));
  const { recipient } = JSON.parse((await bollard("backup", "keygen", identity, "--json")).stdout);
  const { id } = other.files.A;
  await whileTampered(site, "files", `update files set stored_name = '../audit' where id = '${id}'`, async () => {
    const request = { to, recipient, stopped: new AbortController().signal, onProgress() {} };
    expect(await createBackup(systemContext(site.runtime), request)).toMatchObject({ copied: 1, missing: [id] });
  });
  const { stdout, stderr } = await bollard("backup", "verify", to, "--identity", identity);
  expect(stdout + stderr).toContain(`File ${id} has no valid stored name.`);
});

test("undoing the upgrade gets no forged row a digest, at a start or by way of a backup", async () => {
  await site.sql("insert into grants (id, user_id, role_id, created_at) values (uuid(), ?, 8, now())", [con2.id]);
  const [identity, backups] = ["identity.txt", "backups"].map((name) => join(site.folder, name));
  const { recipient } = JSON.parse((await bollard("backup", "keygen", identity, "--json")).stdout);
  await site.sql("delete from instance_keys where name = 'row-digests'");
  await site.sql("update grants set digest = null");
  const started = await bollard("audit", "verify");
  expect([started.code, started.stderr]).toEqual([
    1,
    expect.stringContaining("The key that proves the database's rows is gone"),
  ]);
  expect(await site.sql("select id from grants where digest is not null")).toEqual([]);

  await createBackup(systemContext(site.runtime), {
    to: backups,
    recipient,
    stopped: new AbortController().signal,
    onProgress() {},
  });
  const restoring = {
    ...site.env,
    DATA_DIR: join(site.folder, "restored"),
    ENV_FILE: join(site.folder, "restored.env"),
  };
  expect((await runBollard(["backup", "restore", backups, "--identity", identity], restoring)).stderr).toContain(
    "lacks the key that proves its rows",
  );

  // The way out that the message names, for an operator who put an older database there.
  const mark = /delete (\S+)\.$/m.exec(started.stderr)[1];
  rmSync(mark);
  expect((await bollard("rows", "list")).stdout).toContain("Every row is as its history says.");
  expect(existsSync(mark)).toBe(true);
});
