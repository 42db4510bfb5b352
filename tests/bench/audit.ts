import { equal } from "node:assert/strict";
import { userInfo } from "node:os";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import { openPool } from "@/db/pool";
import { auditSeals } from "@/db/schema";
import { linkTo, sealHash, signedText, writeEntries } from "@/server/features/audit/proof/format";
import { lastSeal, readRecords } from "@/server/features/audit/proof/stored";
import { recordHash } from "@/server/guard/record/record-hash";
import { note } from "../support/audit";
import { addDocument } from "../support/files";
import { addPerson, atContract, atOrganization, sessionOf } from "../support/people";
import { spawnBollard } from "../support/server-process";
import { startSite } from "../support/site";
import { millisecondsOf, peakMemory, percentile } from "./measure";

const SIZES = (process.env.AUDIT_RECORDS ?? "500000,5000000").split(",").map(Number);
const RECORDS_IN_A_SEAL = 10;
const DAYS = 365;
const DOCUMENTS = 20_000;

/** The same year gets denser, so that no filter is helped by the log reaching further back. */
async function grow(site, db, size) {
  const indexes = new Map();
  for (const { Key_name: name, Column_name: column } of await site.sql(
    "show index from audit_logs where Key_name != 'PRIMARY'",
  ))
    indexes.set(name, [...(indexes.get(name) ?? []), column]);
  await site.doChores();
  const [{ last, held }] = await site.sql("select max(id) as last, count(*) as held from audit_logs");
  await site.sql(`alter table audit_logs ${[...indexes.keys()].map((name) => `drop index ${name}`)}`);
  const wanted = size - held;
  await site.sql(`insert into audit_logs (id, format, time, action, user_id, username, entity_type, entity_id, ip_address, user_agent,
      request_id, organization_id, project_id, contract_id, originator_id, document_id, details)
    select ${last} + seq, 1, utc_timestamp(3) - interval (${wanted} - seq) * ${Math.floor((DAYS * 86_400e6) / wanted)} microsecond,
      case when kind < 400 then 'DOCUMENT_VIEWED' when kind < 700 then 'FILE_DOWNLOADED' when kind < 750 then 'FILE_UPLOADED'
        when kind < 850 then 'TOKEN_REFRESHED' when kind < 970 then 'LOGIN_SUCCESS' when kind < 990 then 'LOGIN_FAILED'
        when kind < 999 then 'ACCESS_DENIED' else 'PASSWORD_CHANGED' end,
      uuid(), concat('user', person), if(kind < 750, 'document', 'user'), if(kind < 750, documents.id, concat('user', person)),
      concat('10.0.0.', person % 25), 'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/140.0 Safari/537.36', uuid(),
      if(kind < 750, 1, 1 + person % 4), if(kind < 750, project_id, null), if(kind < 750, contract_id, null),
      if(kind < 750, originator_id, null), if(kind < 750, documents.id, null), json_object('number', number, 'revision', 'B')
    from (select seq, crc32(seq) % 1000 as kind, crc32(-seq) % 100 as person, concat(crc32(seq * 3) % ${DOCUMENTS}) as drawn from seq_1_to_${wanted}) as drawn
    straight_join documents force index (document_number) on project_id = 1 and number = drawn`);
  await site.sql(`alter table audit_logs ${[...indexes].map(([name, columns]) => `add index ${name} (${columns})`)}`);
  await site.sql("analyze table audit_logs");

  // The monitor would take the seeded records for a year of attacks, so their counts are made here.
  await db.transaction(async (tx) => {
    await tx.execute(sql`select * from monitor_position for update`);
    let previous = await lastSeal(tx);
    for (let first = last + 1; first <= last + wanted; first += 10_000) {
      const ids = Array.from({ length: Math.min(10_000, last + wanted + 1 - first) }, (_, index) => first + index);
      const entries = [...(await readRecords(tx, ids))].map(([id, values]) => [id, recordHash(values)]);
      const seals = [];
      while (entries.length > 0) {
        const some = entries.splice(0, RECORDS_IN_A_SEAL);
        const body = {
          sequence: previous.sequence + 1,
          records: previous.records + some.length,
          time: new Date().toISOString(),
          entries: writeEntries(some),
        };
        const hash = sealHash(body, linkTo(previous));
        previous = { ...body, hash, signature: site.runtime.auditKeys.sign(signedText({ ...body, hash })) };
        seals.push({ ...previous, format: 1, time: new Date(body.time) });
      }
      await tx.insert(auditSeals).values(seals);
    }
    await tx.execute(sql`update monitor_position set sequence = ${previous.sequence}`);
  });
  await site.sql("delete from audit_counts");
  await site.sql(`insert into audit_counts select 'hour', ifnull(organization_id, 0) o, date_format(time, '%Y-%m-%d %H:00') s,
      elt(field(action, 'LOGIN_SUCCESS', 'LOGIN_FAILED', 'ACCESS_DENIED', 'FILE_DOWNLOADED'), 'signIns', 'failures', 'refusals', 'downloads') k,
      ifnull(project_id, 0) p, ifnull(contract_id, 0) c, ifnull(originator_id, 0) g, false, count(*) from audit_logs use index ()
    where action in ('LOGIN_SUCCESS', 'LOGIN_FAILED', 'ACCESS_DENIED', 'FILE_DOWNLOADED') group by o, s, k, p, c, g`);
  await site.sql(`insert into audit_counts select 'day', organization_id, date(start + interval 7 hour) - interval 7 hour as s, series, project_id, contract_id,
    originator_id, false, sum(count) from audit_counts group by organization_id, s, series, project_id, contract_id, originator_id`);
  await site.sql(
    "insert into audit_counts select grain, -1, start, series, 0, 0, 0, false, sum(count) from audit_counts group by grain, start, series",
  );
}

async function timePages(site, people, documentId) {
  const day = new Date(Date.now() - 200 * 86_400_000).toISOString().slice(0, 10);
  const singles = [
    { action: "FILE_DOWNLOADED" },
    { action: "LOGIN_SUCCESS" },
    { action: "PASSWORD_CHANGED" },
    { username: "user7" },
    { address: "10.0.0.7" },
    { entityId: documentId },
    { documentNumber: "0" },
    { organization: "CON1" },
    { outcome: "failure" },
    { outcome: "success" },
    { from: day, to: day },
  ];
  const pairs = singles.flatMap((one, index) => singles.slice(index + 1).map((other) => ({ ...one, ...other })));
  const times = new Map();
  for (const [who, username] of Object.entries(people)) {
    const client = await sessionOf(site, username);
    const calls = [
      ...[{}, ...singles, ...pairs].map((input) => ["audit.list", input]),
      ...["user7", "user"].map((query) => ["audit.people", { query }]),
      ...[{}, { from: day }, { from: day, to: day }].map((input) => ["audit.overview", input]),
    ];
    for (const [path, input] of calls) {
      const samples = [];
      for (let round = 0; round < 7; round++) samples.push(await millisecondsOf(() => client.query(path, input)));
      times.set(`${path} ${who} ${JSON.stringify(input)}`, percentile(samples, 50));
    }
  }
  return times;
}

async function timeVerification(site) {
  const run = spawnBollard(["audit", "verify", "--json"], site.env);
  let memory = 0;
  const watch = setInterval(() => {
    try {
      memory = peakMemory(run.child.pid);
    } catch {
      // It has just ended.
    }
  }, 100);
  const ms = await millisecondsOf(() => run.exited);
  clearInterval(watch);
  const { ok, records } = JSON.parse(run.stdout);
  equal(ok, true, run.stdout);
  return { rate: (records * 1000) / ms, memory };
}

async function timeUntil(site, query) {
  return millisecondsOf(async () => {
    while ((await site.sql(query)).length === 0) await new Promise((resolve) => setTimeout(resolve, 20));
  });
}

export async function audit() {
  const site = await startSite();
  const root = openPool({
    socketPath: join(site.dataDir, "mariadb.sock"),
    user: userInfo().username,
    database: "bollard",
  });
  try {
    const admin = await sessionOf(site);
    // With the ids that the seeded records name.
    await site.arrange(`begin not atomic
      insert into organizations (id, code, name, created_at) select seq, elt(seq, 'OWNER', 'CONS', 'CON1', 'CON2'), seq, now() from seq_1_to_4;
      insert into projects (id, code, name, owner_id, created_at) values (1, 'PORT3', 'Port', 1, now());
      insert into contracts (id, project_id, code, name, created_at) select seq, 1, concat('C', seq), seq, now() from seq_1_to_3;
      insert into contract_parties (contract_id, organization_id) values (1, 2), (1, 3), (2, 2), (2, 4), (3, 2);
    end`);
    const documentId = await addDocument(admin, { number: "0", contract: "C1", originator: "CON1" });
    // One in twenty is in the first contract.
    await site.sql(`insert into documents (id, project_id, contract_id, number, title, originator_id, created_at)
      select uuid(), 1, if(seq % 20, 2, 1), seq, 'Quay wall', if(seq % 20, 4, 3), now() from seq_1_to_${DOCUMENTS - 1}`);
    await site.arrange(`insert into users (id, username, name, organization_id, created_at)
      select uuid(), concat('user', seq), concat('Person ', seq), 1 + seq % 4, now() from seq_0_to_99`);
    const people = { global: "admin" };
    for (const [who, organization, scope] of [
      ["busy", "CONS", atContract("C2")],
      ["quiet", "CON1", atOrganization("CON1")],
      ["dormant", "CONS", atContract("C3")],
    ])
      people[who] = (await addPerson(site, organization, [["Auditor", scope]])).username;

    const figures = [];
    let before;
    for (const size of SIZES) {
      await grow(site, root.db, size);
      await site.doChores();
      const times = await timePages(site, people, documentId);
      if (process.env.VERBOSE)
        for (const [name, ms] of [...times].sort(([, a], [, b]) => b - a).slice(0, 12))
          console.log(`${ms.toFixed(1)} ms: ${name}`);
      const growth = ([name, ms]) => ms / before.get(name);
      if (before && process.env.VERBOSE)
        for (const [name, ms] of [...times].sort((a, b) => growth(b) - growth(a)).slice(0, 12))
          console.log(`${before.get(name).toFixed(1)} ms, then ${ms.toFixed(1)} ms: ${name}`);
      const of = (path) => [...times].filter(([name]) => name.startsWith(path)).map(([, ms]) => ms);
      const at = `${size.toLocaleString("en")} records`;
      const { rate, memory } = await timeVerification(site);
      const [{ records, indexes }] = await site.sql(`select data_length / 1e6 as records, index_length / 1e6 as indexes
        from information_schema.tables where table_schema = database() and table_name = 'audit_logs'`);
      figures.push(
        { name: `${at}: the table`, value: Number(records), unit: "MB" },
        // Each index keeps some megabytes in reserve, which would outweigh a small log.
        {
          name: `${at}: its indexes against it`,
          value: indexes / records,
          unit: "×",
          under: size < 5e6 ? undefined : 1.2,
        },
        {
          name: `${at}: median of ${of("audit.list").length} filters`,
          value: percentile(of("audit.list"), 50),
          unit: "ms",
        },
        { name: `${at}: slowest filter`, value: Math.max(...of("audit.list")), unit: "ms", under: 50 },
        { name: `${at}: slowest picker of people`, value: Math.max(...of("audit.people")), unit: "ms", under: 300 },
        { name: `${at}: slowest overview`, value: Math.max(...of("audit.overview")), unit: "ms", under: 300 },
        { name: `${at}: verification`, value: rate, unit: "/s", over: 50_000 },
        { name: `${at}: its peak memory`, value: memory, unit: "MB" },
      );
      const ratios = before ? [...times].map(growth) : [];
      if (before)
        figures.push(
          { name: "Growth in time, median", value: percentile(ratios, 50), unit: "×" },
          { name: "Growth in time, worst", value: Math.max(...ratios), unit: "×", under: 2 },
        );
      before = times;
    }

    const [sealing, alerting] = [[], []];
    for (let round = 0; round < 10; round++) {
      await note(site, { action: "TOKEN_REUSED", user: { id: "", username: `late${round}` } });
      const alerted = timeUntil(site, `select 1 from alerts where username = 'late${round}'`);
      sealing.push(await timeUntil(site, "select 1 from dual where not exists (select 1 from audit_queue)"));
      alerting.push(await alerted);
    }
    return [
      ...figures,
      { name: "Longest wait for a seal", value: Math.max(...sealing), unit: "ms", under: 2000 },
      { name: "Longest wait for an alert", value: Math.max(...alerting), unit: "ms", under: 5000 },
    ];
  } finally {
    await root.close();
    await site.stop();
  }
}
