import { createPublicKey, randomBytes, verify } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeJwt } from "jose";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { sealAndKeep } from "@/server/features/audit/proof/checkpoints";
import { nameOfLaterKey, openAuditKeys } from "@/server/features/audit/proof/follow-keys";
import { checkpointOf } from "@/server/features/audit/proof/format";
import { nextSeal } from "@/server/features/audit/proof/seal";
import { lastSeal } from "@/server/features/audit/proof/stored";
import { verifyLog } from "@/server/features/audit/proof/verify";
import { verifyExport } from "@/server/features/audit/proof/verify-export";
import { verifyReceipt } from "@/server/features/transmittals/receipt/verify-receipt";
import { systemContext } from "@/server/guard/context";
import { addInstanceKey } from "@/server/guard/instance-keys";
import { record } from "@/server/guard/record/record";
import { unchecked } from "@/server/guard/rows/checked-database";
import { rotateAuditKey } from "@/server/operations/rotation/rotate-audit-key";
import { createAuditKeyChain } from "@/server/platform/crypto/audit-key-chain";
import { createAuditKeys } from "@/server/platform/crypto/audit-keys";
import { signHandover } from "@/server/platform/crypto/handover";
import { createKeyRing } from "@/server/platform/crypto/key-ring";
import { note, someEvent } from "@/tests/support/audit";
import { keepBusy } from "@/tests/support/busy-user";
import { eventually } from "@/tests/support/files";
import { fileLetter, send } from "@/tests/support/parties";
import { sessionOf } from "@/tests/support/people";
import { layOutProject, scratchInstance } from "@/tests/support/scratch";
import { runBollard, spawnBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";

let site, admin, ctx, sent, stolen, before, after, handover, backups, early;
const stopped = new AbortController().signal;
const pathOf = (name) => join(site.folder, name);
const findings = async () => (await admin.mutate("audit.verify")).findings;
const alarms = () => site.logLines.filter((line) => line.includes("audit log tampered with"));
const text = async (path) => (await admin.fetch(path)).text();
const linesOf = (path) => readFileSync(path, "utf8").trimEnd().split("\n");
const offline = (...args) => runBollard(args, { DATA_DIR: pathOf("none") });

async function json(args, env = site.env) {
  const { code, stdout, stderr } = await runBollard([...args, "--json"], env);
  return { code, stderr, ...(stdout && JSON.parse(stdout)) };
}

/** What a party would have saved at this time. */
async function keepProofs(name) {
  const kept = { checkpoint: pathOf(`${name}.json`), log: pathOf(`${name}.jsonl`), receipt: pathOf(`${name}.jws`) };
  const checkpoint = await sealAndKeep(ctx);
  writeFileSync(kept.checkpoint, JSON.stringify(checkpoint));
  writeFileSync(kept.log, await text("/api/exports/audit?format=signed"));
  writeFileSync(kept.receipt, await text(`/api/transmittals/${sent.id}/receipt`));
  return { ...kept, key: checkpoint.publicKey };
}

beforeAll(async () => {
  site = await startSite();
  ctx = systemContext(site.runtime);
  admin = await sessionOf(site);
  await layOutProject(admin);
  sent = await send(admin, [await fileLetter(admin)], { to: ["CON1"] });
  stolen = createAuditKeyChain(ctx.auditKeys.first);
  before = await keepProofs("before");
  const { recipient } = await json(["backup", "keygen", pathOf("identity")]);
  backups = ["backup", "create", "--to", pathOf("backups"), "--recipient", recipient];
  early = await json(backups);
});
afterAll(() => site.stop());

// Each step is its own statement, so the kill finds the earlier ones done and not committed.
test.each([
  ["instance_keys", "new.name like 'audit-signing-%'"],
  ["audit_logs", "new.action = 'AUDIT_KEY_REPLACED'"],
  ["audit_seals", "exists (select 1 from audit_logs where action = 'AUDIT_KEY_REPLACED')"],
])("SIGKILL after the write to %s leaves the old key, and a log that verifies", async (table, condition) => {
  await site.sql(`create trigger hold after insert on ${table} for each row if ${condition} then do sleep(60); end if`);
  const run = spawnBollard(["keys", "rotate-audit"], site.env);
  const held = () => site.sql("select id from information_schema.processlist where state = 'User sleep'");
  await eventually(held).not.toEqual([]);
  process.kill(-run.child.pid, "SIGKILL");
  await run.exited;
  for (const { id } of await held()) await site.sql("kill connection ?", [id]);
  await site.sql("drop trigger hold");
  expect(await findings()).toEqual([]);
  expect((await openAuditKeys(ctx)).publicKey).toBe(before.key);
  expect(await site.sql("select name from instance_keys where name like 'audit-signing-%'")).toEqual([]);
});

test("a working server follows the new key, and a record that was under way is still sealed", async () => {
  const busy = keepBusy(admin);
  await unchecked(ctx.db).transaction(async (db) => {
    await note(site, someEvent(), { db });
    handover = await json(["keys", "rotate-audit"]);
  });
  expect(handover).toMatchObject({ code: 0, oldKey: before.key });
  await eventually(() => admin.query("transmittals.publicKey")).toBe(handover.newKey);
  expect((await busy.stop()).failures).toEqual([]);
  await site.doChores();
  expect([await findings(), alarms()]).toEqual([[], []]);
  expect((await admin.query("audit.status")).checkpoint.publicKey).toBe(handover.newKey);
  expect(await json(["audit", "verify", "--checkpoint", before.checkpoint])).toMatchObject({ code: 0, ok: true });
  after = await keepProofs("after");
});

test("the handover verifies by the documented format alone, and is in the new key's first seal", async () => {
  const { publicKey, handovers } = await json(["audit", "keys"]);
  const [{ sequence, time, oldKey, newKey, oldSignature, newSignature }] = handovers;
  const statement = Buffer.from(`bollard-audit-handover/1\n${sequence}\n${time}\n${oldKey}\n${newKey}`);
  const signs = (x, signature) =>
    verify(
      null,
      statement,
      createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x }, format: "jwk" }),
      Buffer.from(signature, "base64url"),
    );
  expect([signs(before.key, oldSignature), signs(publicKey, newSignature)]).toEqual([true, true]);
  const [{ id }] = await site.sql("select id from audit_logs where action = 'AUDIT_KEY_REPLACED'");
  const [{ entries }] = await site.sql("select entries from audit_seals where sequence = ?", [sequence]);
  expect(` ${entries}`).toContain(` ${id}:`);
});

test("the old key checks what it signed and leads to the new one, which accepts nothing signed by the old", async () => {
  for (const [command, kind] of [
    [["verify-receipt"], "receipt"],
    [["audit", "verify-export"], "log"],
  ]) {
    const check = (proofs, { key }) => offline(...command, proofs[kind], `--public-key=${key}`);
    const told = expect.stringContaining(`Key ${before.key} handed over to key ${after.key}`);
    const untold = expect.not.stringContaining("handed over");
    expect(await check(before, before)).toMatchObject({ code: 0, stdout: untold });
    expect(await check(after, before)).toMatchObject({ code: 0, stdout: told });
    expect(await check(after, after)).toMatchObject({ code: 0, stdout: untold });
    expect(await check(before, after)).toMatchObject({ code: 1, stdout: expect.stringContaining("another key") });
  }
  expect((await offline("audit", "verify-export", after.log, "--checkpoint", before.checkpoint)).code).toBe(0);
  expect([before, after].map(({ log }) => JSON.parse(linesOf(log)[0]).format)).toEqual([
    "bollard-audit-export/1",
    "bollard-audit-export/2",
  ]);
});

test("a stranger's key is not reached by a handover that the trusted key did not sign", async () => {
  const stranger = createAuditKeys(randomBytes(32));
  const { sequence, time } = handover;
  const forged = signHandover({ ...stranger, publicKey: before.key }, stranger, sequence, time);
  const unlinked = [handover, signHandover(stranger, stranger, sequence + 1, time)];
  const [receipt, [head]] = [decodeJwt(readFileSync(after.receipt, "utf8")), linesOf(after.log)];
  for (const handovers of [[forged], unlinked, [{ ...handover, newKey: stranger.publicKey }]]) {
    expect((await verifyReceipt(await stranger.signJson({ ...receipt, handovers }), before.key)).ok).toBe(false);
    const claimed = JSON.stringify({ ...JSON.parse(head), publicKey: stranger.publicKey, handovers });
    expect((await verifyExport([claimed], before.key)).cause).toContain("another key");
  }
  // A thief's own handover misleads only those who still trust the old key.
  const thiefs = await stranger.signJson({ ...receipt, handovers: [signHandover(stolen, stranger, sequence, time)] });
  expect([(await verifyReceipt(thiefs, before.key)).ok, (await verifyReceipt(thiefs, after.key)).ok]).toEqual([
    true,
    false,
  ]);
  expect((await verifyReceipt(await stolen.signJson(receipt), after.key)).ok).toBe(false);
});

test("handovers follow each other among racing sealers, and outlast a change of the master key", async () => {
  let going = true;
  const racing = (async () => {
    while (going)
      await note(site, someEvent())
        .then(() => sealAndKeep(ctx))
        .then(() => new Promise((resolve) => setTimeout(resolve, 20)));
  })();
  for (let round = 0; round < 5; round++) await rotateAuditKey(ctx, stopped);
  going = false;
  await racing;
  await site.sql("delete from processes");
  expect((await json(["keys", "rotate"])).code).toBe(0);
  writeFileSync(site.env.ENV_FILE, readFileSync(site.env.ENV_FILE, "utf8").replace(/^ENCRYPTION_KEY_PREVIOUS=.*/m, ""));
  expect(await json(["audit", "verify", "--checkpoint", after.checkpoint])).toMatchObject({ code: 0, ok: true });
  const latest = await keepProofs("latest");
  expect((await verifyReceipt(readFileSync(latest.receipt, "utf8"), before.key)).handovers).toHaveLength(6);
  expect((await verifyExport(linesOf(latest.log), after.key)).handovers).toHaveLength(5);
  await site.doChores();
  expect(alarms()).toEqual([]);
});

test("backups from before and after share a folder, and each restores under the key of its time", async () => {
  const late = await json(backups);
  for (const [{ snapshot }, publicKey] of [
    [early, before.key],
    [late, ctx.auditKeys.publicKey],
  ]) {
    const machine = await scratchInstance({ ADMIN_USERNAME: "", ADMIN_PASSWORD: "" });
    onTestFinished(() => rmSync(machine.folder, { recursive: true, force: true }));
    const which = [pathOf("backups"), "--identity", pathOf("identity"), "--snapshot", snapshot];
    expect((await json(["backup", "verify", ...which])).ok).toBe(true);
    expect((await json(["backup", "restore", ...which], machine.env)).code).toBe(0);
    expect((await json(["audit", "verify", "--checkpoint", before.checkpoint], machine.env)).ok).toBe(true);
    expect((await json(["audit", "keys"], machine.env)).publicKey).toBe(publicKey);
  }
  expect(await admin.all("audit.list", { action: "BACKUP_VERIFIED" })).toHaveLength(2);
}, 180_000);

test("a key is not taken up without both the present audit key and the master key", async () => {
  const present = ctx.auditKeys.publicKey;
  const otherMaster = { db: ctx.db, keys: createKeyRing("ab".repeat(32)) };
  const impostor = { ...stolen, publicKey: present };
  for (const [signer, wrapper] of [
    [ctx.auditKeys, otherMaster],
    [stolen, ctx],
    [impostor, ctx],
  ]) {
    const secret = randomBytes(32);
    const details = signHandover(signer, createAuditKeys(secret), 1, handover.time);
    await addInstanceKey(wrapper, nameOfLaterKey(details.newKey), secret);
    await note(site, { action: "AUDIT_KEY_REPLACED", details });
    expect((await openAuditKeys(ctx)).publicKey).toBe(present);
  }
});

test("a stolen old key signs no later checkpoint, and has no record sealed after the first hour", async () => {
  const thief = { ...ctx, auditKeys: stolen };
  const checkpoint = checkpointOf(nextSeal(thief, await lastSeal(ctx.db), [[1, "x"]]), before.key);
  expect((await verifyLog(ctx, { checkpoint })).findings).toMatchObject([{ kind: "foreign-checkpoint" }]);

  // As after a crash: however late the next start, what was waiting is sealed.
  await ctx.db.transaction(async (db) => {
    await site.sql("create trigger no_seal before insert on audit_seals for each row signal sqlstate '45000'");
    await record({ ...thief, db }, someEvent());
    site.advance(7200);
  });
  await site.sql("drop trigger no_seal");
  expect((await verifyLog(ctx)).findings).toEqual([]);

  await record(thief, someEvent());
  expect((await verifyLog(ctx)).findings).toMatchObject([{ kind: "changed" }]);
});

test("a stolen old key signs no later seal, and taking the handovers out is a cut", async () => {
  await sealAndKeep(ctx);
  const seal = nextSeal({ ...ctx, auditKeys: stolen }, await lastSeal(ctx.db), [[1, "x"]]);
  await site.sql("insert into audit_seals set ?", [{ ...seal, format: 1, time: new Date(seal.time) }]);
  expect((await verifyLog(ctx)).findings).toContainEqual(
    expect.objectContaining({ kind: "seal-changed", seal: seal.sequence }),
  );

  await site.sql("delete from audit_logs where action = 'AUDIT_KEY_REPLACED'");
  await site.sql("delete from audit_seals where sequence >= ?", [handover.sequence]);
  const kept = await json(["audit", "verify", "--checkpoint", after.checkpoint]);
  expect(kept).toMatchObject({ code: 1, ok: false });
  expect((await verifyLog(ctx)).ok).toBe(false);
});
