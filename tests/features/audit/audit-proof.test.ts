import { createHash, createPublicKey, verify } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { sealAndKeep } from "@/server/features/audit/proof/checkpoints";
import { checkpointOf } from "@/server/features/audit/proof/format";
import { nextSeal, sealRecords } from "@/server/features/audit/proof/seal";
import { lastSeal, sealAt } from "@/server/features/audit/proof/stored";
import { verifyLog } from "@/server/features/audit/proof/verify";
import { verifyDaily } from "@/server/features/audit/proof/verify-daily";
import { verifyExport } from "@/server/features/audit/proof/verify-export";
import { systemContext } from "@/server/guard/context";
import { unchecked } from "@/server/guard/rows/checked-database";
import { driverError } from "@/server/platform/errors/database";
import { note, someEvent } from "@/tests/support/audit";
import { refusal } from "@/tests/support/client";
import { addDocument, eventually } from "@/tests/support/files";
import { addPerson, atContract, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { runBollard } from "@/tests/support/server-process";
import { startSite } from "@/tests/support/site";

let site, admin, ctx, ids;
const verifyNow = () => admin.mutate("audit.verify");
const failures = () => site.logLines.filter((line) => line.includes('"msg":"audit log tampered with"'));
const lastId = async () => (await site.sql("select max(id) as id from audit_logs"))[0].id;

/** Once everything so far is sealed and judged, what the monitor itself reports included. */
function settled() {
  return eventually(async () => {
    await site.doChores();
    return site.sql(`select 1 from monitor_position where sequence < (select max(sequence) from audit_seals)
      union select 1 from audit_queue where not rejected`);
  }).toEqual([]);
}

const digest = (text) => createHash("sha256").update(text).digest("base64url");

beforeAll(async () => {
  site = await startSite();
  ctx = systemContext(site.runtime);
  admin = await sessionOf(site);
  await layOutProject(admin);
  await admin
    .with({ "user-agent": 'tab\there "quoted" \\ é' })
    .mutate("roles.create", { name: "ผู้ตรวจ 🏗", permissions: ["document.read"] });
  for (let round = 0; round < 4; round++) {
    for (let each = 0; each < 3; each++)
      await note(site, { ...someEvent(), details: { text: "\0\u2028\ud800 ", round } });
    await sealAndKeep(ctx);
  }
  ids = (await site.sql("select id from audit_logs order by id")).map(({ id }) => id);
});
afterAll(() => site.stop());

describe("an honest log", () => {
  test("verifies, whatever text its records hold, and is sealed without being asked", async () => {
    await eventually(() => site.sql("select * from audit_queue")).toEqual([]);
    expect(await verifyNow()).toMatchObject({ ok: true, records: ids.length, findings: [] });
    expect((await admin.query("audit.status")).verified.ok).toBe(true);
  });

  test("raises no alarm for commits out of order, rollbacks or sealers that race", async () => {
    await site.runtime.db.transaction(async (db) => {
      await note(site, someEvent(), { db });
      // Another writer does not wait for this transaction, and is sealed first.
      await note(site, someEvent());
      await sealAndKeep(ctx);
      expect((await verifyNow()).ok).toBe(true);
    });
    await site.runtime.db
      .transaction((db) => note(site, someEvent(), { db }).then(() => db.rollback()))
      .catch(() => {});
    await Promise.all(
      Array.from({ length: 300 }, (_, index) => (index % 10 ? note(site, someEvent()) : sealAndKeep(ctx))),
    );
    await sealRecords(ctx);
    const [{ all, sealed }] = await site.sql(
      "select count(*) as `all`, (select max(records) from audit_seals) as sealed from audit_logs",
    );
    expect(sealed).toBe(all);
    expect(await verifyNow()).toMatchObject({ ok: true, records: all });
    expect(await admin.all("audit.list", { action: "AUDIT_VERIFICATION_FAILED" })).toEqual([]);
  });

  test("is sealed around a record whose transaction is still open", async () => {
    const plain = unchecked(site.runtime.db);
    await plain.transaction(async (slow) => {
      await plain.transaction(async (quick) => {
        for (const db of [quick, slow, quick]) await note(site, someEvent(), { db });
      });
      await eventually(() => site.sql("select * from audit_queue")).toEqual([]);
    });
  });

  test.each([
    "update audit_logs set username = 'x'",
    "delete from audit_logs",
    "update audit_seals set records = 0",
    "delete from audit_seals",
    "truncate audit_logs",
  ])("cannot be touched by the app's account: %s", async (statement) => {
    await expect(site.runtime.db.execute(sql.raw(statement))).rejects.toMatchObject({
      cause: { code: "ER_TABLEACCESS_DENIED_ERROR" },
    });
  });

  test("is verified only by those who may read all of it", async () => {
    const scoped = await addPerson(site, "CONS", [["Auditor", atContract("C1")]]);
    expect((await refusal(scoped.mutate("audit.verify"))).status).toBe(403);
    expect((await refusal(scoped.query("audit.status"))).status).toBe(403);
  });
});

describe("a signed export", () => {
  const exported = async (client, query) =>
    (await (await client.fetch(`/api/exports/audit?${new URLSearchParams({ format: "signed", ...query })}`)).text())
      .trimEnd()
      .split("\n");
  const check = (lines, key = site.runtime.auditKeys.publicKey) => verifyExport(lines, key);

  test("verifies by the documented format alone", async () => {
    const lines = await exported(admin);
    const [head, ...rest] = lines.map((line) => JSON.parse(line));
    const key = createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x: head.publicKey }, format: "jwk" });
    const signed = (text, signature) => verify(null, Buffer.from(text), key, Buffer.from(signature, "base64url"));
    let [entries, link] = [[], ""];
    for (const { seal, record } of rest.slice(0, -1)) {
      if (record) expect(entries).toContain(`${record.id}:${digest(JSON.stringify(Object.values(record)))}`);
      if (!seal) continue;
      expect(
        digest(`bollard-audit-seal/1\n${seal.sequence}\n${seal.records}\n${seal.time}\n${link}\n${seal.entries}`),
      ).toBe(seal.hash);
      expect(
        signed(
          `bollard-audit-checkpoint/1\n${seal.sequence}\n${seal.records}\n${seal.time}\n${seal.hash}`,
          seal.signature,
        ),
      ).toBe(true);
      [entries, link] = [seal.entries.split(" "), `${seal.hash} ${seal.signature}`];
    }
    expect(
      signed(`bollard-audit-export/1\n${digest(`${lines.slice(0, -1).join("\n")}\n`)}`, rest.at(-1).end.signature),
    ).toBe(true);
    expect(lines.join()).not.toMatch(/[\u0085\u2028\u2029]/);
    expect(rest.filter(({ record }) => record).length).toBeGreaterThan(ids.length);
  });

  test("fails if any line is edited, dropped or doubled, or under another key", async () => {
    const lines = await exported(admin, { action: "CONTRACT_CREATED" });
    expect(await check(lines)).toMatchObject({ ok: true, records: 2 });
    for (const index of lines.keys()) {
      const spoilt = [
        lines.toSpliced(index, 1),
        lines.toSpliced(index, 0, lines[index]),
        lines.with(index, lines[index].replace(/"(time|signature)":"./, '"$1":"!')),
      ];
      for (const each of spoilt) expect((await check(each)).ok, `line ${index + 1}`).toBe(false);
    }
    expect((await check(lines, "A".repeat(43))).cause).toContain("another key");
  });

  test("holds only what its reader may see", async () => {
    const scoped = await addPerson(site, "CONS", [["Auditor", atContract("C1")]]);
    await addDocument(admin, { contract: "C1", number: "OURS" });
    await addDocument(admin, { contract: "C2", number: "THEIRS" });
    const lines = await exported(scoped);
    expect(await check(lines)).toMatchObject({ ok: true, filters: { scoped: true } });
    expect(lines.join()).toContain("OURS");
    expect(lines.join()).not.toContain("THEIRS");
  });

  test("the commands print a checkpoint, export, and verify that with no database or secret", async () => {
    const [kept, file, elsewhere] = ["checkpoint.json", "log.jsonl", "elsewhere"].map((name) =>
      join(site.folder, name),
    );
    writeFileSync(kept, (await runBollard(["audit", "checkpoint"], site.env)).stdout);
    expect(await runBollard(["audit", "verify", "--checkpoint", kept], site.env)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("intact"),
    });
    expect((await runBollard(["audit", "export", file], site.env)).code).toBe(0);
    mkdirSync(elsewhere);
    const bare = { DATA_DIR: join(elsewhere, "data"), ENV_FILE: join(elsewhere, ".env") };
    expect(await runBollard(["audit", "verify-export", file, "--checkpoint", kept], bare)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("the whole log"),
    });
    expect(readdirSync(elsewhere)).toEqual([]);
    writeFileSync(file, readFileSync(file, "utf8").replace("ORGANIZATION_CREATED", "ORGANIZATION_UPDATED"));
    const { publicKey } = site.runtime.auditKeys;
    expect(await runBollard(["audit", "verify-export", file, `--public-key=${publicKey}`], bare)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("is not as it was sealed"),
    });
  });
});

describe("the database's root account", () => {
  const columns = "format, time, action, user_id, username, entity_type, entity_id, request_id, details";

  /** The first finding while the damage lasts. */
  async function after(...statements) {
    await settled();
    const [{ last, seal }] = await site.sql(
      "select max(id) as last, (select max(sequence) from audit_seals) as seal from audit_logs",
    );
    await site.sql("create or replace table saved_logs as select * from audit_logs");
    await site.sql("create or replace table saved_seals as select * from audit_seals");
    for (const statement of statements) await site.sql(statement);
    const { ok, findings } = await verifyNow();
    await site.sql(`delete from audit_logs where id <= ${last} or username = 'forged'`);
    await site.sql("insert into audit_logs select * from saved_logs");
    await site.sql(`replace into audit_seals select * from saved_seals where sequence <= ${seal}`);
    expect(ok).toBe(false);
    expect((await verifyNow()).findings).toEqual([]);
    return findings[0];
  }

  test("cannot edit any column of a record unseen", async () => {
    const edits = [
      "format = 2",
      "time = time + interval 1000 microsecond",
      "action = 'LOGOUT'",
      "user_id = ''",
      "username = 'x'",
      "entity_type = 'user'",
      "entity_id = concat(entity_id, ' ')",
      "ip_address = '::1'",
      "user_agent = null",
      "request_id = uuid()",
      "organization_id = 1",
      "project_id = 1",
      "contract_id = 1",
      "originator_id = 1",
      "document_id = uuid()",
      "details = concat(details, ' ')",
    ];
    expect(edits).toHaveLength((await site.sql("show columns from audit_logs")).length - 1);
    const id = ids.at(-5);
    for (const edit of edits)
      expect(await after(`update audit_logs set ${edit} where id in (${id}, ${ids.at(-2)})`), edit).toMatchObject({
        kind: "changed",
        record: id,
      });
  });

  test("cannot remove or reorder records", async () => {
    const [a, b] = [ids[3], ids[8]];
    expect(await after(`delete from audit_logs where id = ${b}`)).toMatchObject({ kind: "removed", record: b });
    const swap = [
      [a, -1],
      [b, a],
      [-1, b],
    ].map(([from, to]) => `update audit_logs set id = ${to} where id = ${from}`);
    expect(await after(...swap)).toMatchObject({ kind: "changed", record: a });
  });

  test("cannot insert a record, before the first or after the last", async () => {
    const copy = (id) =>
      `insert into audit_logs (id, ${columns}) select ${id}, ${columns.replace("username", "'forged'")} from audit_logs where id = ${ids[2]}`;
    expect(await after(copy(-7))).toEqual({ kind: "inserted", record: -7 });
    expect((await after(copy("null"))).kind).toBe("inserted");
  });

  test("cannot mend the seals to match, nor drop one", async () => {
    const [seal] = await site.sql("select sequence, entries from audit_seals where sequence = 2");
    const id = Number.parseInt(seal.entries, 10);
    expect(
      await after("update audit_seals set entries = insert(entries, 10, 3, 'AAA') where sequence = 2"),
    ).toMatchObject({ kind: "seal-changed", seal: 2, record: id });
    expect(await after("update audit_seals set signature = reverse(signature) where sequence = 2")).toMatchObject({
      kind: "seal-changed",
      seal: 2,
    });
    const held = seal.entries.split(" ").map((entry) => Number.parseInt(entry, 10));
    expect(
      await after("delete from audit_seals where sequence = 2", `delete from audit_logs where id in (${held})`),
    ).toMatchObject({ kind: "seal-removed", seal: 2, record: id });
  });

  test("cannot change a seal's format, nor put a seal before the first or far past the last", async () => {
    expect(await after("update audit_seals set format = 2 where sequence = 2")).toEqual({
      kind: "seal-changed",
      seal: 2,
    });
    for (const sequence of ["0", "9007199254740993"]) {
      await settled();
      await site.sql(
        `insert into audit_seals select ${sequence}, 1, time, 0, '', hash, signature from audit_seals limit 1`,
      );
      // Without its record, which would be sealed on top of the forgery.
      await site.sql("create trigger no_record before insert on audit_logs for each row signal sqlstate '45000'");
      const logged = failures().length;
      await expect(verifyLog(ctx)).rejects.toThrow();
      expect(JSON.parse(failures()[logged]).findings).toBeGreaterThan(0);
      // They end, though the pass over the rights cannot record what it finds.
      await site.doChores().catch((error) => expect(driverError(error).code).toBe("ER_SIGNAL_EXCEPTION"));
      await site.sql(`delete from audit_seals where sequence = ${sequence}`);
      await site.sql("drop trigger no_record");
    }
    expect((await verifyNow()).findings).toEqual([]);
  });

  test("cannot hide a forged record under the id of a true one", async () => {
    await site.sql("alter table audit_logs drop primary key, add primary key (id, format)");
    await site.sql(
      `insert into audit_logs (id, ${columns}) select id, 0, ${columns.slice(8)} from audit_logs where id = ${ids[2]}`,
    );
    const { findings } = await verifyNow();
    await site.sql("delete from audit_logs where format = 0");
    await site.sql("alter table audit_logs drop primary key, add primary key (id)");
    expect(findings).toEqual([{ kind: "inserted", record: ids[2] }]);
  });

  test("cannot keep a record from its seal unseen, to delete it later", async () => {
    await site.runtime.db.transaction(async (db) => {
      await note(site, someEvent(), { db });
      await db.execute(sql`update audit_queue set rejected = true where record_id = last_insert_id()`);
    });
    await eventually(() => site.sql("select * from audit_queue")).toEqual([]);

    await site.sql(
      "create trigger no_seal before insert on audit_seals for each row signal sqlstate '23000' set mysql_errno = 1062",
    );
    await note(site, someEvent());
    const [record, logged] = [await lastId(), failures().length];
    const { findings } = await verifyNow().finally(() => site.sql("drop trigger no_seal"));
    expect(findings).toEqual([{ kind: "unsealed", record }]);
    expect(failures()).toHaveLength(logged + 1);
    expect((await verifyNow()).findings).toEqual([]);
  });

  test("cannot tie up the sealer with a queue row whose id no number holds", async () => {
    await site.sql("insert into audit_queue (record_id, tag) values (9007199254740993, '')");
    await note(site, someEvent());
    expect((await sealAndKeep(ctx)).records).toBe((await site.sql("select count(*) as held from audit_logs"))[0].held);
    expect((await verifyNow()).findings).toMatchObject([{ kind: "removed" }]);
    await site.sql("delete from audit_queue where tag = ''");
  });

  test.each(["{", "null"])("cannot stop the monitor or the list with details of %s", async (details) => {
    await settled();
    const logged = failures().length;
    let id;
    await site.runtime.db.transaction(async (db) => {
      // The monitor waits for this lock, as if root had been quicker.
      await db.execute(sql`select * from monitor_position for update`);
      await note(site, { action: "LOGIN_FAILED" }, { address: "192.0.2.1" });
      id = await lastId();
      await sealAndKeep(ctx);
      await site.sql("update audit_logs set details = ? where id = ?", [details, id]);
    });
    await settled();
    expect(JSON.parse(failures()[logged]).first).toMatchObject({ kind: "changed", record: id });
    expect(site.logLines.join()).not.toContain("192.0.2.1");
    expect((await admin.all("audit.list", { address: "192.0.2.1" }))[0].details).toEqual({ unreadable: details });
    await site.sql("update audit_logs set details = '{}' where id = ?", [id]);
  });

  test("cannot put off the daily verification, or hide its verdict, with a forged one", async () => {
    const tomorrow = new Date(Date.now() + 86_400_000 + 60_000);
    const { insertId } = await site.sql(
      "insert into audit_logs (format, time, action, request_id, details) values (1, ? + interval 1 hour, 'AUDIT_VERIFIED', '', '{}')",
      [tomorrow],
    );
    await verifyDaily(ctx);
    expect(await lastId()).toBe(insertId);
    await verifyDaily({ ...ctx, now: () => tomorrow });
    expect((await admin.query("audit.status")).verified).toMatchObject({
      ok: false,
      first: { kind: "inserted", record: insertId },
    });
    await site.sql("delete from audit_logs where id = ?", [insertId]);

    await site.sql("alter table audit_seals rename column format to hidden");
    await expect(verifyDaily(ctx)).rejects.toThrow();
    await site.sql("alter table audit_seals rename column hidden to format");
    expect((await admin.query("audit.status")).verified.first).toEqual({ kind: "unreadable" });
    await verifyDaily(ctx);
    expect((await admin.query("audit.status")).verified.ok).toBe(true);
  });

  test("a damaged checkpoint file is set aside and reported, and checkpoints go on", async () => {
    await settled();
    const folder = join(site.dataDir, "audit");
    writeFileSync(join(folder, "latest.json"), '{"format":');
    expect(await sealAndKeep(ctx)).toMatchObject({ publicKey: site.runtime.auditKeys.publicKey });
    expect((await verifyNow()).findings).toEqual([{ kind: "damaged-checkpoint" }]);
    rmSync(
      join(
        folder,
        readdirSync(folder).find((name) => name.startsWith("contradicted-damaged")),
      ),
    );
    expect((await verifyNow()).ok).toBe(true);
  });

  test("cannot have a checkpoint given up by showing its seal in the midst of another chain", async () => {
    await settled();
    // A second machine, whose checkpoint is of a seal that root has since replaced.
    const other = { ...ctx, settings: { ...ctx.settings, DATA_DIR: join(site.folder, "other") } };
    const lost = nextSeal(ctx, await lastSeal(ctx.db), [[1, "lost"]]);
    mkdirSync(join(site.folder, "other/audit"), { recursive: true });
    writeFileSync(
      join(site.folder, "other/audit/latest.json"),
      JSON.stringify(checkpointOf(lost, ctx.auditKeys.publicKey)),
    );
    for (let round = 0; round < 2; round++) await note(site, someEvent()).then(settled);
    const { hash } = await sealAt(ctx.db, lost.sequence);
    const show = (shown) => site.sql("update audit_seals set hash = ? where sequence = ?", [shown, lost.sequence]);
    await show(lost.hash);
    await sealAndKeep(other);
    await show(hash);
    expect((await verifyLog(other)).findings).toMatchObject([{ kind: "cut", seal: lost.sequence }]);
  });

  test("cannot cut off the tail: the kept checkpoint shows it, and so does one kept elsewhere", async () => {
    await sealAndKeep(ctx);
    await note(site, someEvent());
    const checkpoint = await sealAndKeep(ctx);
    const [{ entries }] = await site.sql("select entries from audit_seals where sequence = ?", [checkpoint.sequence]);
    const id = Number.parseInt(entries, 10);
    await site.sql("delete audit_seals, audit_logs from audit_seals, audit_logs where sequence >= ? and id >= ?", [
      checkpoint.sequence,
      id,
    ]);
    // The chain grows over the cut, and the evidence stays.
    for (let round = 0; round < 3; round++) await note(site, someEvent()).then(() => sealAndKeep(ctx));
    expect((await verifyNow()).findings).toMatchObject([{ kind: "cut", seal: checkpoint.sequence, record: id }]);

    rmSync(join(site.dataDir, "audit"), { recursive: true });
    expect((await verifyNow()).ok).toBe(true);
    const kept = join(site.folder, "kept.json");
    writeFileSync(kept, JSON.stringify(checkpoint));
    expect(await runBollard(["audit", "verify", "--checkpoint", kept], site.env)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`cut off from record ${id}`),
    });
  });

  test("cannot have a forged record sealed by queueing it", async () => {
    const { insertId } = await site.sql(
      `insert into audit_logs (${columns}) select ${columns} from audit_logs where id = ${ids[2]}`,
    );
    await site.sql("insert into audit_queue (record_id, tag) values (?, ?)", [insertId, "A".repeat(43)]);
    await site.doChores();
    expect((await verifyNow()).findings).toEqual([{ kind: "changed", record: insertId }]);
    await eventually(() => admin.all("alerts.list")).toContainEqual(
      expect.objectContaining({ rule: "verification-failed" }),
    );
  });

  test("cannot have a record sealed twice with a tag that it saw", async () => {
    let seen;
    await unchecked(site.runtime.db).transaction(async (db) => {
      await note(site, someEvent(), { db });
      [[seen]] = await db.execute(sql`select record_id, tag from audit_queue where record_id = last_insert_id()`);
    });
    await settled();
    await site.sql("insert into audit_queue set ?", [seen]);
    expect((await verifyNow()).findings).toContainEqual(
      expect.objectContaining({ kind: "repeated", record: seen.record_id }),
    );
  });

  test("cannot start the log afresh under a new key", async () => {
    await settled();
    await site.sql("delete from instance_keys where name = 'audit-signing'");
    for (const table of ["audit_queue", "audit_seals", "audit_logs"]) await site.sql(`delete from ${table}`);
    const { code, stdout } = await runBollard(["audit", "verify", "--json"], site.env);
    expect([code, JSON.parse(stdout).findings.map(({ kind }) => kind)]).toEqual([
      1,
      expect.arrayContaining(["foreign-checkpoint"]),
    ]);
  });
});
