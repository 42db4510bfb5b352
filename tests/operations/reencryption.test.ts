import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { eq } from "drizzle-orm";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { files } from "@/db/schema";
import { sweepLooseFiles } from "@/server/features/file-store/loose-files";
import { decryptStored, readStored } from "@/server/features/file-store/read-stored";
import { loadText } from "@/server/features/search/index/kept-text";
import { indexWaitingFiles } from "@/server/features/search/index-files";
import { systemContext } from "@/server/guard/context";
import { createBackup } from "@/server/operations/backup/create-backup";
import { reencryptFile } from "@/server/operations/rotation/reencrypt-file";
import { reencryptAll } from "@/server/operations/rotation/reencrypt-files";
import { keepBusy, textsOf } from "@/tests/support/busy-user";
import { addDocument, contentsUnder, eventually, MIB, sha256, storedPathOf, storedPaths } from "@/tests/support/files";
import { untilIndexed } from "@/tests/support/parties";
import { addPerson, atProject, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { lacksS3, startS3 } from "@/tests/support/seaweedfs";
import { runBollard, spawnBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";

let site, admin, ctx;
const stopped = new AbortController().signal;
const rowOf = async (id) => (await ctx.db.select().from(files).where(eq(files.id, id)))[0];
const keyOf = async (id) => (await rowOf(id)).wrappedKey;
const renew = async (id, storage) =>
  reencryptFile({ ...ctx, storage: { ...ctx.storage, ...storage } }, await rowOf(id), stopped);
const found = async (query) => (await admin.all("documents.list", { query })).map(({ id }) => id);

async function open(settings) {
  site = await startSite(settings);
  ctx = systemContext(site.runtime);
  admin = await sessionOf(site);
  await layOutProject(admin);
}

async function reencrypt(...ids) {
  const { code, stdout, stderr } = await runBollard(["keys", "reencrypt", ...ids, "--json"], site.env);
  return { code, stderr, ...(stdout && JSON.parse(stdout)) };
}

async function add(bytes, name = "notes.txt") {
  const documentId = await addDocument(admin);
  return { documentId, ...(await admin.upload(documentId, bytes, { name })) };
}

async function purge({ documentId: id }) {
  await admin.mutate("documents.trash", { id });
  await admin.mutate("documents.purge", { id });
}

/** Every stored file is a document's, once the sweep has had its time. */
async function expectNothingLeftOver() {
  await sweepLooseFiles({ ...ctx, now: () => new Date(Date.now() + 6 * 60_000) });
  const held = await Promise.all((await site.sql("select id from files")).map(({ id }) => storedPathOf(site, id)));
  expect(storedPaths(site)).toEqual(held.sort());
}

describe("on disk", () => {
  beforeAll(() => open());
  afterAll(() => site.stop());

  test("every file gets a new key and new bytes while people work, and the old key opens nothing", async () => {
    const long = Array.from({ length: 60_000 }, (_, line) => `caisson line ${line}`).join("\n");
    const kept = [await add(`${long} bulkhead`), await add(""), await add(randomBytes(2.5 * MIB), "cloud.las")];
    await untilIndexed(site);
    const before = await Promise.all(kept.map(({ id }) => rowOf(id)));
    const text = await loadText(ctx, before[0]);
    expect(text.length).toBeGreaterThan(100);
    const busy = keepBusy(admin);
    await eventually(() => busy.stored.size).toBeGreaterThan(1);
    expect(await reencrypt()).toMatchObject({ code: 0, damaged: [] });
    const { stored, failures } = await busy.stop();
    expect([failures, await textsOf(admin, stored)]).toEqual([[], stored]);

    for (const old of before) {
      const now = await rowOf(old.id);
      expect(sha256(await admin.download(old.id))).toBe(old.sha256);
      expect(now).toEqual({ ...old, storedName: now.storedName, wrappedKey: now.wrappedKey, digest: now.digest });
      expect(await ctx.storage.size(old.storedName)).toBeNull();
      await expect(buffer(decryptStored(ctx, { ...now, wrappedKey: old.wrappedKey }))).rejects.toThrow("Segment 0");
    }
    await expect(loadText(ctx, before[0])).rejects.toThrow("Part 0");
    expect(await loadText(ctx, await rowOf(kept[0].id))).toEqual(text);
    expect(await found("bulkhead")).toEqual([kept[0].documentId]);
    expect(contentsUnder(site.dataDir).filter((bytes) => bytes.includes("caisson line"))).toEqual([]);
    expect(await site.sql("select * from loose_files")).toEqual([]);
    await expectNothingLeftOver();

    const about = { action: "FILE_REENCRYPTED", entityId: kept[0].id };
    expect(await admin.all("audit.list", about)).toHaveLength(1);
    const auditor = await addPerson(site, "CONS", [["Auditor", atProject()]]);
    expect(await auditor.all("audit.list", about)).toEqual([]);
    expect((await admin.mutate("audit.verify")).ok).toBe(true);
  });

  test("damaged and missing files are named and left, and can be done alone once they are restored", async () => {
    const [flipped, lost, other, sound] = [await add("one"), await add("two"), await add("six"), await add("ten")];
    await untilIndexed(site);
    const paths = await Promise.all([flipped, lost].map(({ id }) => storedPathOf(site, id)));
    const saved = paths.map((path) => readFileSync(path));
    writeFileSync(
      paths[0],
      saved[0].map((byte, index) => (index === 41 ? ~byte : byte)),
    );
    rmSync(paths[1]);
    await ctx.db
      .update(files)
      .set({ sha256: sha256("else") })
      .where(eq(files.id, other.id));
    const ids = [flipped.id, lost.id, other.id];
    const [keys, soundKey] = [await Promise.all(ids.map(keyOf)), await keyOf(sound.id)];

    expect(await reencrypt()).toMatchObject({ code: 1, damaged: ids });
    expect(await Promise.all(ids.map(keyOf))).toEqual(keys);
    expect(await keyOf(sound.id)).not.toBe(soundKey);

    for (const [index, path] of paths.entries()) writeFileSync(path, saved[index]);
    await ctx.db.update(files).set({ sha256: other.sha256 }).where(eq(files.id, other.id));
    expect(await reencrypt(flipped.id, "ไม่มี")).toMatchObject({ code: 1, stderr: expect.stringContaining("no file") });
    expect(await keyOf(flipped.id)).toBe(keys[0]);
    expect(await reencrypt(...ids)).toMatchObject({ code: 0, reencrypted: 3 });
    expect(String(await admin.download(lost.id))).toBe("two");
    await expectNothingLeftOver();
  });

  test("a file whose row is false is named, and its row is not made true", async () => {
    const file = await add("mooring");
    const shift = (by) =>
      site.sql("update files set created_at = created_at + interval ? day where id = ?", [by, file.id]);
    const key = await keyOf(file.id);
    await shift(1);
    expect(await reencrypt()).toMatchObject({ code: 1, damaged: [file.id] });
    await shift(-1);
    expect(await keyOf(file.id)).toBe(key);
  });

  test("damaged kept text is dropped, and the file is read again", async () => {
    const file = await add("dolphin fender");
    await untilIndexed(site);
    await site.sql("update file_texts set sealed = concat(sealed, 'x') where file_id = ?", [file.id]);
    expect(await found("dolphin")).toEqual([]);
    expect(await renew(file.id)).toBe(true);
    await eventually(() => found("dolphin")).toEqual([file.documentId]);
  });

  test("a file that is re-encrypted while it is being indexed is found", async () => {
    const file = await add("gabion mattress");
    await untilIndexed(site);
    let renewed;
    async function size(name) {
      renewed ??= await renew(file.id);
      return ctx.storage.size(name);
    }
    // The server's own indexer may come first.
    while (!renewed) {
      await ctx.db.update(files).set({ textState: "waiting" }).where(eq(files.id, file.id));
      await indexWaitingFiles({ ...ctx, storage: { ...ctx.storage, size } });
      await untilIndexed(site);
    }
    expect([renewed, await found("gabion")]).toEqual([true, [file.documentId]]);
  });

  test("a read whose bytes go from under it carries on in the new ones, unless the file was purged", async () => {
    const bytes = randomBytes(3.5 * MIB);
    const file = await add(bytes, "cloud.las");
    const stale = await rowOf(file.id);
    // As from a store that breaks off its answer, and is asked again.
    async function* read(name, start, end) {
      if (name !== stale.storedName) return yield* ctx.storage.read(name, start, end);
      yield* ctx.storage.read(name, start, 2.5 * MIB);
      await renew(file.id);
      yield* ctx.storage.read(name, 2.5 * MIB, end);
    }
    const range = { start: 100, end: 3 * MIB };
    const came = await buffer(readStored({ ...ctx, storage: { ...ctx.storage, read } }, stale, range));
    expect([sha256(came), await ctx.storage.size(stale.storedName)]).toEqual([
      sha256(bytes.subarray(100, 3 * MIB)),
      null,
    ]);
    await purge(file);
    await expect(buffer(readStored(ctx, stale))).rejects.toMatchObject({ code: "ENOENT" });
  });

  test.each(["before", "after"])("a file that is purged %s its new bytes are written stays gone", async (when) => {
    const file = await add("to be purged");
    async function write(name, chunks) {
      if (when === "before") await purge(file);
      await ctx.storage.write(name, chunks);
      if (when === "after") await purge(file);
    }
    expect([await renew(file.id, { write }), await rowOf(file.id)]).toEqual([false, undefined]);
    await expectNothingLeftOver();
  });

  test("a store that is full, or spoils what it is given, stops the run and costs no file", async () => {
    const file = await add("tie rod");
    const key = await keyOf(file.id);
    const full = () => Promise.reject(Object.assign(new Error("Full"), { code: "ENOSPC" }));
    await expect(renew(file.id, { write: full })).rejects.toMatchObject({ code: "ENOSPC" });
    const spoiling = async (name, chunks) => ctx.storage.write(name, [(await buffer(chunks)).reverse()]);
    await expect(renew(file.id, { write: spoiling })).rejects.toThrow("keeps its old ones");
    expect([await keyOf(file.id), String(await admin.download(file.id))]).toEqual([key, "tie rod"]);
    await expectNothingLeftOver();
  });

  // Each table is first written at another step: before the new bytes, within the swap, and at its end.
  test.each([
    ["loose_files", "after insert", "new.keep_until > now()"],
    ["file_texts", "after update", "true"],
    ["audit_logs", "after insert", "new.action = 'FILE_REENCRYPTED'"],
    ["loose_files", "before delete", "old.keep_until <= now(3)"],
  ])("SIGKILL at %s (%s) loses nothing, and the next run does only the rest", async (table, moment, condition) => {
    const last = await add("sheet pile");
    await untilIndexed(site);
    const all = await site.sql("select id, sha256 from files");
    const [{ since }] = await site.sql("select max(id) as since from audit_logs");
    await site.sql(`create trigger hold ${moment} on ${table} for each row if ${condition} then
      set @seen = ifnull(@seen, 0) + 1; if @seen > 1 then do sleep(60); end if; end if`);
    const first = spawnBollard(["keys", "reencrypt"], site.env);
    const held = () => site.sql("select id from information_schema.processlist where state = 'User sleep'");
    await eventually(held).not.toEqual([]);
    expect((await reencrypt()).stderr).toContain("Another re-encryption");
    process.kill(-first.child.pid, "SIGKILL");
    await first.exited;
    for (const { id } of await held()) await site.sql("kill connection ?", [id]);
    await site.sql("drop trigger hold");
    for (const file of all) expect(sha256(await admin.download(file.id))).toBe(file.sha256);
    expect(await found("sheet pile")).toContain(last.documentId);

    expect(await reencrypt()).toMatchObject({ code: 0, resumed: expect.any(String) });
    const renewed = await site.sql(
      "select entity_id as id from audit_logs where action = 'FILE_REENCRYPTED' and id > ?",
      [since],
    );
    expect(renewed.map(({ id }) => id).sort()).toEqual(all.map(({ id }) => id).sort());
    expect((await admin.mutate("audit.verify")).ok).toBe(true);
    await expectNothingLeftOver();
  });

  test("a run that was interrupted under an earlier master key begins afresh", async () => {
    const stopping = new AbortController();
    const interrupted = reencryptAll(ctx, {
      stopped: stopping.signal,
      onProgress: () => stopping.abort(new Error("Stop")),
    });
    await expect(interrupted).rejects.toThrow("Stop");
    await site.sql("delete from processes");
    expect((await runBollard(["keys", "rotate"], site.env)).code).toBe(0);
    expect(await reencrypt()).toEqual({ code: 0, stderr: "", reencrypted: await ctx.db.$count(files), damaged: [] });
  });

  test("a backup whose file is re-encrypted before it is copied is whole all the same", async () => {
    const [to, identity] = ["backups", "identity.txt"].map((name) => join(site.folder, name));
    const { recipient } = JSON.parse((await runBollard(["backup", "keygen", identity, "--json"], site.env)).stdout);
    const file = await add("capping beam");
    let times = 0;
    // Once during the first copy, and once within the snapshot.
    async function size(name) {
      if (name === (await rowOf(file.id)).storedName && ++times <= 2) await renew(file.id);
      return ctx.storage.size(name);
    }
    const made = await createBackup(
      { ...ctx, storage: { ...ctx.storage, size } },
      { to, recipient, stopped, onProgress() {} },
    );
    expect([times, made.missing]).toEqual([3, []]);
    expect((await runBollard(["backup", "verify", to, "--identity", identity], site.env)).code).toBe(0);
  });
});

describe.skipIf(lacksS3)("in S3", () => {
  const folder = mkdtempSync(join(tmpdir(), "bollard-s3-"));
  let s3;
  beforeAll(async () => {
    s3 = await startS3(folder);
    await open(s3.settings);
  });
  afterAll(async () => {
    await site.stop();
    await s3.stop();
    rmSync(folder, { recursive: true });
  });

  test("a file of several parts is replaced under a download, and a lost one is named", async () => {
    const [large, lost] = [await add(randomBytes(20 * MIB), "cloud.las"), await add("gone")];
    await untilIndexed(site);
    await ctx.storage.remove((await rowOf(lost.id)).storedName);
    const old = await rowOf(large.id);
    const underWay = await admin.fetch(`/api/files/${large.id}`);
    expect(await reencrypt()).toMatchObject({ code: 1, reencrypted: 1, damaged: [lost.id] });
    expect(sha256(Buffer.from(await underWay.arrayBuffer()))).toBe(large.sha256);
    expect(sha256(await buffer(readStored(ctx, old)))).toBe(large.sha256);
    expect(await s3.keys()).toEqual([expect.stringContaining((await rowOf(large.id)).storedName)]);
  });
});
