import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { eq, sql } from "drizzle-orm";
import { format } from "mysql2";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { documents, grants, imports, roles } from "@/db/schema";
import { reportFalseRows } from "@/server/features/audit/rows/report-false-rows";
import { watchRights } from "@/server/features/audit/rows/watch-rights";
import { hasUsers } from "@/server/features/auth/first-administrator";
import { sweepLooseFiles } from "@/server/features/file-store/loose-files";
import { systemContext } from "@/server/guard/context";
import { sha256 } from "@/server/platform/crypto/secrets";
import { totpCode } from "../../support/authenticators";
import { refusal } from "../../support/client";
import { eventually, storedPathOf, storedPaths } from "../../support/files";
import { draftOf, edit, fileLetter, gatherParties, send, untilIndexed } from "../../support/parties";
import { addPerson, atContract, atOrganization, atProject, inDays, sessionOf } from "../../support/people";
import { reasonOf } from "../../support/refusals";
import { ADMIN } from "../../support/scratch";
import { startSite } from "../../support/site";
import { findingsOf, whileTampered } from "../../support/tampering";
import { vouchForAll } from "../../support/vouch";

let site, admin, cons, con1, con2, con2Admin, letter, revisionId;

beforeAll(async () => {
  site = await startSite();
  ({ admin, cons, con1, con2, con2Admin } = await gatherParties(site));
  letter = await fileLetter(con1, { title: "Tender" }, { A: "The price is ninety", B: "The price is eighty" });
  [{ revisionId }] = await site.sql("select max(id) as revisionId from revisions");
  await untilIndexed(site);
});
afterAll(() => site.stop());
afterEach(async () => expect(await findingsOf(admin)).toEqual([]));

const idOf = (table, code) => `(select id from ${table} where ${table === "roles" ? "name" : "code"} = '${code}')`;
const watch = () => watchRights(systemContext(site.runtime));
const listed = async (client, input) => (await client.all("documents.list", input)).map(({ id }) => id);

async function expectAlertAbout(row) {
  await reportFalseRows(systemContext(site.runtime));
  const reported = async () =>
    (await admin.all("audit.list", { action: "ROW_FAILED" })).filter(({ details }) => details.falseRows.includes(row));
  await eventually(async () => (await reported()).length).toBeGreaterThan(0);
  await site.doChores();
  const latest = async () =>
    (await admin.all("alerts.list")).find(({ rule }) => rule === "false-row")?.lastSeenAt ?? "";
  const [{ time }] = await reported();
  await eventually(async () => (await latest()) >= time).toBe(true);
}

async function expectShutOut(rival, { id, files } = letter) {
  expect(await reasonOf(rival.query("documents.get", { id }))).toBe("NOT_FOUND");
  expect((await refusal(rival.download(files.A.id))).status).toBeOneOf([403, 404]);
  expect(await listed(rival)).not.toContain(id);
  expect(await listed(rival, { query: "ninety" })).toEqual([]);
  expect(await rival.query("documents.count", { query: "ninety" })).toEqual({ count: 0 });
}

describe("a row that is added or edited gives nothing, raises an alert, and is named", () => {
  test("a grant, even with the digest of a true one", async () => {
    const id = randomUUID();
    const forge = `insert into grants (id, user_id, role_id, created_at, digest)
      select '${id}', '${con2.id}', role_id, created_at, digest from grants where user_id = '${admin.id}'`;
    await whileTampered(site, "grants", forge, async () => {
      await expectShutOut(con2);
      expect((await con2.query("auth.me")).roles).toEqual(["Document Control"]);
      await expectAlertAbout(`grants ${id}`);
      expect(await findingsOf(admin)).toEqual([`row-added grants ${id}`]);
    });
  });

  test("a recipient", async () => {
    const forge = `insert into document_recipients (document_id, organization_id) values ('${letter.id}', ${idOf("organizations", "CON2")})`;
    await whileTampered(site, "document_recipients", forge, async () => {
      await expectShutOut(con2Admin);
      expect((await con1.query("documents.get", { id: letter.id })).recipients).toEqual([]);
      const [{ id }] = await site.sql("select id from organizations where code = 'CON2'");
      await expectAlertAbout(`document_recipients ${letter.id}/${id}`);
    });
  });

  test("an API token", async () => {
    const [id, token] = [randomUUID(), `bollard_pat_${"a".repeat(43)}`];
    const forge = `insert into api_tokens (id, user_id, name, token_hash, permissions, created_at, expires_at)
      values ('${id}', '${con1.id}', 'Mine', '${sha256(token)}', '["document.read"]', now(), '2099-01-01')`;
    await whileTampered(site, "api_tokens", forge, async () => {
      expect(await reasonOf(site.anonymous.with({ authorization: `Bearer ${token}` }).query("documents.list"))).toBe(
        "UNAUTHENTICATED",
      );
      await expectAlertAbout(`api_tokens ${id}`);
    });
  });

  test("two files whose revisions are swapped", async () => {
    const own = await fileLetter(con2, { contract: "C2" });
    const [theirs, ours] = [letter.files.A.id, own.files.A.id];
    const swap = `update files a, files b set a.revision_id = (@kept := a.revision_id) * 0 + b.revision_id, b.revision_id = @kept where a.id = '${theirs}' and b.id = '${ours}'`;
    await whileTampered(site, "files", swap, async () => {
      expect(
        await site.sql(
          "select document_id from files join revisions on revisions.id = revision_id where files.id = ?",
          [theirs],
        ),
      ).toEqual([{ document_id: own.id }]);
      expect(await reasonOf(con2.download(theirs))).toBe("NOT_FOUND");
      expect(JSON.stringify(await con2.query("documents.get", { id: own.id }))).not.toContain(theirs);
      expect(await listed(con2, { query: "ninety" })).toEqual([]);
      expect(String(await con1.download(letter.files.B.id))).toBe("The price is eighty");
      await expectAlertAbout(`files ${theirs}`);
      expect(await findingsOf(admin)).toContain(`row-changed files ${theirs}`);
    });
  });

  test("a password hash that is copied, which brings no older password back either", async () => {
    const victim = await addPerson(site, "CON1");
    await victim.mutate("auth.changePassword", {
      currentPassword: ADMIN.password,
      newPassword: "Fender-Caisson-58-kite",
    });
    const signIn = (password) => site.anonymous.signIn(victim.username, password);
    const [{ id }] = await site.sql("select max(id) as id from passwords where user_id = ?", [victim.id]);
    const copy = `update passwords a, passwords b set a.hash = b.hash where a.id = ${id} and b.user_id = '${con2.id}'`;
    for (const statement of [copy, `delete from passwords where id = ${id}`])
      await whileTampered(site, "passwords", statement, async () =>
        expect(await reasonOf(signIn(ADMIN.password))).toBe("INVALID_CREDENTIALS"),
      );
    await expectAlertAbout(`passwords ${id}`);
    const add = `insert into passwords (user_id, scheme, hash, created_at) select '${victim.id}', scheme, hash, now() from passwords where user_id = '${con2.id}'`;
    await whileTampered(site, "passwords", add, async () => {
      expect(await reasonOf(signIn(ADMIN.password))).toBe("INVALID_CREDENTIALS");
      await signIn("Fender-Caisson-58-kite");
    });
  });

  test("a session that is reopened", async () => {
    const left = await sessionOf(site, con1.username);
    await left.mutate("auth.logout");
    await whileTampered(
      site,
      "sessions",
      `update sessions set ended_at = null where id = '${left.sessionId}'`,
      async () => {
        expect(await reasonOf(left.query("auth.me"))).toBe("SESSION_ENDED");
        await expectAlertAbout(`sessions ${left.sessionId}`);
      },
    );
  });

  test("an authenticator that is emptied is still asked for", async () => {
    const careful = await addPerson(site, "CON1");
    const { uri } = await careful.mutate("auth.totp.begin", { password: ADMIN.password });
    await careful.mutate("auth.totp.confirm", {
      code: totpCode(new URL(uri).searchParams.get("secret"), site.now().getTime()),
    });
    await whileTampered(site, "totp_factors", "update totp_factors set secret = null", async () => {
      expect(await reasonOf(site.anonymous.signIn(careful.username, ADMIN.password))).toBe("SECOND_FACTOR_REQUIRED");
    });
  });

  test.each([
    ["projects", `update projects set owner_id = ${idOf("organizations", "CON2")}`],
    ["projects", "delete from projects"],
    ["contracts", "delete from contracts where code = 'C2'"],
    ["contracts", "update contracts set name = 'Other' where code = 'C2'"],
    ["documents", `update documents set contract_id = ${idOf("contracts", "C2")}`],
    ["documents", `update documents set originator_id = ${idOf("organizations", "CON2")}`],
    ["grants", "update grants set contract_id = null where contract_id is not null"],
  ])("in %s: %s", (table, statement) =>
    whileTampered(site, table, statement, async () => {
      for (const rival of [con2, con2Admin]) {
        expect((await refusal(rival.download(letter.files.A.id))).status).toBeOneOf([403, 404]);
        expect(await listed(rival)).not.toContain(letter.id);
        expect(await listed(rival, { query: "ninety" })).toEqual([]);
      }
      expect((await findingsOf(admin))[0]).toMatch(new RegExp(`^row-(changed|removed) ${table} `));
    }),
  );

  test("a transmittal's recipient opens nothing, and can pass nothing on", async () => {
    const { id } = await send(con1, [{ id: letter.id, revision: "A" }]);
    const forge = `insert into transmittal_recipients (transmittal_id, organization_id, role, issued_at) values ('${id}', ${idOf("organizations", "CON2")}, 'to', now())`;
    await whileTampered(site, "transmittal_recipients", forge, async () => {
      await expectShutOut(con2Admin);
      expect(await reasonOf(con2Admin.query("transmittals.get", { id }))).toBe("NOT_FOUND");
      for (const query of [undefined, "ninety"])
        expect(await con2Admin.all("transmittals.list", { box: "in", query })).toEqual([]);
      expect(await reasonOf(draftOf(con2Admin, [letter], { contract: "C2" }))).toBe("NOT_FOUND");
      expect((await con1.query("transmittals.get", { id })).to).toEqual(["OWNER"]);
    });
  });

  test("a trigger that changes what Bollard writes does not get Bollard's digest for it", async () => {
    const person = await addPerson(site, "CON2");
    await site.sql("create trigger widen before insert on grants for each row set new.contract_id = null");
    const { id } = await admin
      .mutate("access.grant", { username: person.username, role: "Viewer", scope: atContract("C2") })
      .finally(() => site.sql("drop trigger widen"));
    expect(await reasonOf(person.download(letter.files.A.id))).toBe("NOT_FOUND");
    expect(await findingsOf(admin)).toEqual([`row-changed grants ${id}`]);
    await site.sql(`update grants set contract_id = ${idOf("contracts", "C2")} where id = ?`, [id]);
  });
});

describe("what needs no false row gives nothing either:", () => {
  test("the id of a rival's revision, given to a new one", async () => {
    const [{ id }] = await site.sql("select revision_id as id from files where id = ?", [letter.files.A.id]);
    const own = await fileLetter(con2, { contract: "C2" }, {});
    await whileTampered(site, "revisions", `delete from revisions where id = ${id}`, async () => {
      await site.sql(`create trigger reuse before insert on revisions for each row set new.id = ${id}`);
      await con2.upload(own.id, "Ours").catch(() => {});
      await site.sql("drop trigger reuse");
      expect(await reasonOf(con2.download(letter.files.A.id))).toBe("NOT_FOUND");
    });
  });

  test("the id of a project, given to a rival's new one", async () => {
    const [{ id }] = await site.sql("select id from projects");
    await whileTampered(site, "projects", "delete from projects", async () => {
      await site.sql(`create trigger reuse before insert on projects for each row set new.id = ${id}`);
      await con2Admin
        .mutate("projects.create", { code: "MINE", name: "Mine", owner: "CON2" })
        .finally(() => site.sql("drop trigger reuse"));
      expect(await reasonOf(con2Admin.download(letter.files.A.id))).toBe("NOT_FOUND");
    });
    await vouchForAll(site.runtime);
  });

  test("a session that is hidden while its user is signed out everywhere", async () => {
    const person = await addPerson(site, "CON1");
    await whileTampered(site, "sessions", `delete from sessions where id = '${person.sessionId}'`, () =>
      admin.mutate("users.endSessions", { username: person.username }),
    );
    expect(await reasonOf(person.query("auth.me"))).toBe("SESSION_ENDED");
  });

  test("an earlier email address", async () => {
    const { id, username } = await addPerson(site, "CON1");
    await admin.mutate("users.update", { username, email: "old@example.com" });
    const [old] = await site.sql("select email, email_hash from users where id = ?", [id]);
    await admin.mutate("users.update", { username, email: "new@example.com" });
    await site.sql("update users set ? where id = ?", [old, id]);
    expect(await admin.query("users.get", { username })).toMatchObject({ email: null, damaged: ["email"] });
  });
});

describe("verification names", () => {
  test.each([
    [
      "an edited title",
      "documents",
      () => [
        `update documents set title = 'Minor marks' where id = '${letter.id}'`,
        `row-changed documents ${letter.id}`,
      ],
    ],
    [
      "a title in another case",
      "documents",
      () => [`update documents set title = 'TENDER' where id = '${letter.id}'`, `row-changed documents ${letter.id}`],
    ],
    [
      "an edited SHA-256",
      "files",
      () => [
        `update files set sha256 = repeat('0', 64) where id = '${letter.files.A.id}'`,
        `row-changed files ${letter.files.A.id}`,
      ],
    ],
    [
      "a destroyed key",
      "files",
      () => [
        `update files set wrapped_key = '' where id = '${letter.files.A.id}'`,
        `file-key-damaged files ${letter.files.A.id}`,
      ],
    ],
    [
      "a deleted revision",
      "revisions",
      () => [`delete from revisions where id = ${revisionId}`, `row-removed revisions ${revisionId}`],
    ],
    [
      "a row whose digest is taken away",
      "roles",
      () => ["update roles set digest = null where id = 1", "row-changed roles 1"],
    ],
    [
      "an entry added to the history",
      "row_history",
      () => ["insert into row_history values ('nothing', 'x', 0, null, null)", "history-added"],
    ],
  ])("%s", (_, table, make) => {
    const [statement, finding] = make();
    return whileTampered(site, table, statement, async () => expect(await findingsOf(admin)).toEqual([finding]));
  });
});

describe("a false row", () => {
  test("spoils no other row's answer, and no page ends early at it", async () => {
    const ids = [];
    for (let count = 0; count < 5; count++) ids.unshift((await fileLetter(cons, { type: "Paged" }, {})).id);
    const paged = (client, path, input) => client.all(path, { ...input, limit: 1 });
    const everyone = (await paged(admin, "users.list")).map(({ id }) => id);
    const statements = [
      `update documents set title = 'Other' where id in ('${ids[1]}', '${ids[2]}')`,
      `update users set name = 'Other' where id = '${con1.id}'`,
    ];
    await whileTampered(site, "documents users", statements, async () => {
      expect((await paged(cons, "documents.list", { type: "Paged" })).map(({ id }) => id)).toEqual([
        ids[0],
        ids[3],
        ids[4],
      ]);
      expect((await paged(admin, "users.list")).map(({ id }) => id)).toEqual(everyone.filter((id) => id !== con1.id));
    });
  });

  test("ends no list, though hundreds stand before the true ones", async () => {
    const pages = async () => [
      await admin.query("documents.list", { limit: 2 }),
      await admin.query("users.list", { limit: 2 }),
    ];
    const before = await pages();
    const flood = [
      `insert into documents (id, project_id, number, title, originator_id, created_at) select concat('ffffffff-ffff-7fff-8fff-', lpad(seq, 12, '0')),
        project_id, concat('F', seq), 'Other', originator_id, now() from seq_1_to_600, documents where id = '${letter.id}'`,
      "insert into users (id, username, name, created_at) select uuid(), concat('0', seq), '0', now() from seq_1_to_600",
    ];
    await whileTampered(site, "documents users", flood, async () => expect(await pages()).toEqual(before));
  });

  test("is not made true by an edit, even one that skips the use case's own look at it", async () => {
    await whileTampered(
      site,
      "documents",
      `update documents set internal = true where id = '${letter.id}'`,
      async () => {
        expect(await reasonOf(admin.mutate("documents.update", { id: letter.id, version: 1, title: "Other" }))).toBe(
          "NOT_FOUND",
        );
        const [{ affectedRows }] = await site.runtime.db
          .update(documents)
          .set({ title: "Other" })
          .where(eq(documents.id, letter.id));
        expect(affectedRows).toBe(0);
        expect(await findingsOf(admin)).toEqual([`row-changed documents ${letter.id}`]);
      },
    );
  });

  test("stays on the record after an honest edit has replaced it", async () => {
    const { id } = await fileLetter(con1, {}, {});
    const [rival] = await site.sql("select id from organizations where code = 'CON2'");
    await site.sql("insert into document_recipients (document_id, organization_id) values (?, ?)", [id, rival.id]);
    await edit(con1, id, { title: "Edited" });
    expect(await reasonOf(con2Admin.query("documents.get", { id }))).toBe("NOT_FOUND");
    expect(await findingsOf(admin)).toEqual([`row-was-false document_recipients ${id}/${rival.id}`]);
    await vouchForAll(site.runtime);
  });

  test("does not hold a search up, even with more like it than are looked at together", async () => {
    const forge = `insert into documents (id, project_id, number, title, originator_id, created_at)
      select concat('ffffffff-ffff-7fff-8fff-', lpad(seq, 12, '0')), 1, seq, 'Tender', 1, now() from seq_1_to_300`;
    await whileTampered(site, "documents", forge, async () =>
      expect(await listed(admin, { query: "Tender" })).toEqual([letter.id]),
    );
  });

  test("among the users does not make the site a new one, with a set-up link", async () => {
    const forge = `insert into users (id, username, name, created_at)
      select concat('0-', seq), concat('0-', seq), 'Other', now() from seq_1_to_20`;
    await whileTampered(site, "users", forge, async () =>
      expect(await hasUsers(systemContext(site.runtime))).toBe(true),
    );
  });

  test("among the loose files, with a name that no file can have, does not stop the sweep", async () => {
    await site.sql("insert into loose_files (stored_name, keep_until) values ('../audit', '2000-01-01')");
    await sweepLooseFiles(systemContext(site.runtime));
    expect(await site.sql("select * from loose_files where stored_name = '../audit'")).toEqual([]);
  });

  test("among the loose files has no stored file swept", async () => {
    await site.sql(
      "insert into loose_files (stored_name, keep_until) select stored_name, '2000-01-01' from files where id = ?",
      [letter.files.A.id],
    );
    await site.doChores();
    expect(storedPaths(site)).toContain(await storedPathOf(site, letter.files.A.id));
  });
});

describe("a true row that is put back", () => {
  async function revokedAndKept() {
    const person = await addPerson(site, "CON2", [["Viewer", atProject()]]);
    const [id] = person.grantIds;
    const [row] = await site.sql("select * from grants where id = ?", [id]);
    await watch();
    await admin.mutate("access.revoke", { id });
    return { person, id, putBack: format("insert into grants set ?", [row], false, "Z") };
  }

  test("is found by the next small pass, and refused from then on", async () => {
    const { person, id, putBack } = await revokedAndKept();
    await whileTampered(site, "grants", putBack, async () => {
      await watch();
      expect(await reasonOf(person.download(letter.files.A.id))).toBe("NOT_FOUND");
      await expectAlertAbout(`grants ${id}`);
      expect(await findingsOf(admin)).toEqual([`row-put-back grants ${id}`]);
    });
  });

  test("is found by a process that has never seen the site before", async () => {
    const { person, putBack } = await revokedAndKept();
    await whileTampered(site, "grants", putBack, async () => {
      rmSync(join(site.dataDir, "audit/rights.json"), { force: true });
      await watch();
      expect(await reasonOf(person.download(letter.files.A.id))).toBe("NOT_FOUND");
    });
  });

  test("is found when its history is cut to match", async () => {
    const { id, putBack } = await revokedAndKept();
    await site.doChores();
    await watch();
    const [entry] = await site.sql("select * from row_history where row_key = ? and digest is null", [id]);
    await site.sql("delete from row_history where row_key = ? and digest is null", [id]);
    await whileTampered(site, "grants", putBack, async () => {
      await watch();
      await expectAlertAbout(`grants ${id}`);
      expect(await findingsOf(admin)).toEqual(["history-changed"]);
    });
    await site.sql("insert into row_history set ?", [entry]);
  });

  test("is not what an honest grant becomes when its record is damaged", async () => {
    const person = await addPerson(site, "CON2", [["Viewer", atProject()]]);
    await site.doChores();
    const damage = (by) =>
      site.sql("update audit_logs set format = format + ? where entity_id = ?", [by, person.grantIds[0]]);
    const forget = () => rmSync(join(site.dataDir, "audit/rights.json"), { force: true });
    await damage(1);
    forget();
    await watch();
    expect(String(await person.download(letter.files.A.id))).toBe("The price is ninety");
    await damage(-1);
    forget();
  });

  test("is still named after an honest edit on top of it", async () => {
    const { id } = await fileLetter(con1, { title: "First" }, {});
    const [{ digest }] = await site.sql("select digest from documents where id = ?", [id]);
    await edit(con1, id, { title: "Second" });
    await site.sql("update documents set title = 'First', digest = ? where id = ?", [digest, id]);
    expect(await findingsOf(admin)).toEqual([`row-put-back documents ${id}`]);
    await edit(con1, id, { type: "Letter" });
    expect(await findingsOf(admin)).toEqual([`row-was-false documents ${id}`]);
    await vouchForAll(site.runtime);
  });
});

describe("honest work raises no alarm", () => {
  const alarms = async () => {
    await watch();
    await reportFalseRows(systemContext(site.runtime));
    return (await admin.all("audit.list", { action: "ROW_FAILED" })).length;
  };

  test("with text that a database or a driver might respell", async () => {
    const before = await alarms();
    for (const title of ["น้ำท่วม 🌊", "back\\slash 'quote' \"double\"", "123", "null", "a\u00a0b", '{"a": 1}', "ß ǅ İ"])
      await edit(con1, (await fileLetter(con1, { title, date: "2026-02-28" }, {})).id, { type: title });
    await sessionOf(site).then((client) =>
      client.mutate("tokens.create", { name: "1e3", permissions: ["document.read"], expiresAt: inDays(site, 1) }),
    );
    await site.runtime.db.insert(roles).values({ name: "half \ud83d ", permissions: [] });
    expect(await alarms()).toBe(before);
  });

  test("with a transaction or a savepoint that is rolled back, and writes that are sent together", async () => {
    const before = await alarms();
    const { grantIds } = await addPerson(site, "CON1", [["Viewer", atOrganization("CON1")]]);
    const change = (db, set) => db.update(grants).set(set).where(eq(grants.id, grantIds[0]));
    const failing = (db) =>
      db.transaction(async (tx) => {
        await change(tx, { roleId: 2 });
        throw new Error("Undone");
      });
    await expect(failing(site.runtime.db)).rejects.toThrow("Undone");
    await site.runtime.db.transaction(async (db) => {
      await Promise.all([change(db, { expiresAt: new Date("2099-01-01") }), change(db, { grantedBy: null })]);
      await expect(failing(db)).rejects.toThrow("Undone");
    });
    expect(
      await site.sql("select role_id, granted_by, year(expires_at) as year from grants where id = ?", grantIds),
    ).toEqual([{ role_id: 1, granted_by: null, year: 2099 }]);
    expect(await alarms()).toBe(before);
  });

  test("with more changes than verification reads at once, in small transactions and in one large", async () => {
    const createdAt = site.now();
    const add = (db) =>
      db.insert(imports).values(Array.from({ length: 1000 }, () => ({ id: randomUUID(), createdAt })));
    for (const thousands of [1, 21, 1])
      await site.runtime.db.transaction((db) => Promise.all(Array(thousands).fill(db).map(add)));
    const { rows, findings } = await admin.mutate("audit.verify");
    expect([rows > 23_000, findings]).toEqual([true, []]);
  });

  test("and a write whose values Bollard could not know is a fault in the code", async () => {
    const { db } = site.runtime;
    const causeOf = (write) => write.then(undefined, (error) => error.cause.message);
    expect(await causeOf(db.update(roles).set({ name: sql`upper(name)` }))).toMatch("takes a value and no SQL");
    expect(await causeOf(db.update(roles).set({ id: 99 }))).toMatch("keeps its key");
    expect(await causeOf(db.insert(roles).ignore().values({ name: "Viewer", permissions: [] }))).toMatch(
      "exactly which rows",
    );
  });
});
