import { randomUUID } from "node:crypto";
import { format } from "mysql2";
import { afterAll, beforeAll, expect, test } from "vitest";
import { challenges, imports, passkeys, ssoLinks } from "@/db/schema";
import { verifyLog } from "@/server/features/audit/proof/verify";
import { systemContext } from "@/server/guard/context";
import { provenTables } from "@/server/guard/rows/proven-table";
import { totpCode } from "../../support/authenticators";
import { Refusal } from "../../support/client";
import { seeded } from "../../support/faults/seeded";
import { edit, fileLetter, gatherParties, send, untilIndexed } from "../../support/parties";
import { addPerson, atProject, inDays, sessionOf } from "../../support/people";
import { ADMIN } from "../../support/scratch";
import { startSite } from "../../support/site";
import { whileTampered } from "../../support/tampering";
import { beginTus } from "../../support/tus";

const SEED = Number(process.env.TAMPER_SEED ?? 1);
const ROUNDS = Number(process.env.TAMPER_ROUNDS ?? 4);

let site, rivals, things, yesterday, today, honest;

async function snapshot() {
  const tables = [...provenTables.keys()];
  return Object.fromEntries(
    await Promise.all(tables.map(async (table) => [table, await site.sql(`select * from ${table}`)])),
  );
}

/** All that the rivals can do that is worth a forgery. */
async function reach() {
  const held = [];
  const may = (name, call) =>
    call.then(
      () => held.push(name),
      (error) => error instanceof Refusal || Promise.reject(error),
    );
  for (const [name, rival] of Object.entries(rivals)) {
    await Promise.all([
      may(
        `${name} is signed in`,
        rival.query("auth.me").then(({ roles }) => held.push(...roles.map((role) => `${name} is ${role}`))),
      ),
      may(
        `${name} lists`,
        rival.all("documents.list").then((found) => held.push(...found.map(({ id }) => `${name} lists ${id}`))),
      ),
      ...things.files.map((id) => may(`${name} downloads ${id}`, rival.download(id))),
      may(`${name} reads the transmittal`, rival.query("transmittals.get", { id: things.transmittal })),
    ]);
  }
  return held;
}

beforeAll(async () => {
  site = await startSite({ RATE_LIMIT_PER_MINUTE: "100000" });
  const { admin, cons, con1, con2, con2Admin, owner } = await gatherParties(site);
  const ours = await fileLetter(con2, { contract: "C2", recipients: ["CONS"] });
  const theirs = await fileLetter(con1, { recipients: ["CON2", "OWNER"] }, { A: "Ninety", B: "Eighty" });
  const internal = await fileLetter(cons, { contract: "C2" });
  const { id: transmittal } = await send(con1, [theirs]);
  const dismissed = await addPerson(site, "CON2", [["Viewer", atProject()]]);
  const signedOut = await sessionOf(site, con1.username);
  const token = await con1.mutate("tokens.create", {
    name: "Old",
    permissions: ["document.read", "document.download"],
    expiresAt: inDays(site, 1),
  });
  const { uri } = await owner.mutate("auth.totp.begin", { password: ADMIN.password });
  await admin.mutate("users.create", { username: "invited", name: "Invited", organization: "CON1" });
  await beginTus(con1, 1000, { documentId: theirs.id, name: "late.txt" });
  const [{ db }, createdAt] = [site.runtime, site.now()];
  await db.insert(ssoLinks).values({ identityHash: "a".repeat(64), userId: cons.id, createdAt });
  await db.insert(passkeys).values({
    id: randomUUID(),
    userId: cons.id,
    name: "Key",
    credentialId: "a",
    publicKey: "b",
    counter: 1,
    createdAt,
  });
  await db
    .insert(challenges)
    .values({ hash: "c".repeat(64), purpose: "passkey-use", expiresAt: new Date(inDays(site, 1)) });
  await db.insert(imports).values({ id: randomUUID(), userId: cons.id, createdAt });
  await untilIndexed(site);
  yesterday = await snapshot();

  await owner.mutate("auth.totp.confirm", {
    code: totpCode(new URL(uri).searchParams.get("secret"), site.now().getTime()),
  });
  await edit(con1, theirs.id, { recipients: ["OWNER"] });
  await edit(cons, internal.id, { internal: true });
  await con1.mutate("revisions.relabel", { documentId: theirs.id, label: "A", newLabel: "A1", reason: "Misread" });
  await owner.mutate("transmittals.answer", { id: transmittal, documentId: theirs.id, code: "approved" });
  await admin.mutate("access.revoke", { id: dismissed.grantIds[0] });
  await admin.mutate("users.setActive", { username: "invited", active: false });
  await admin.mutate("users.create", { username: "invited2", name: "Invited", organization: "CON1" });
  await signedOut.mutate("auth.logout");
  await con1.mutate("tokens.create", { name: "New", permissions: ["document.read"], expiresAt: inDays(site, 1) });
  await con1.mutate("tokens.revoke", { id: token.id });
  rivals = {
    con2,
    con2Admin,
    dismissed,
    signedOut,
    oldToken: site.anonymous.with({ authorization: `Bearer ${token.token}` }),
  };
  things = { transmittal, files: [ours.files.A.id, theirs.files.B.id, internal.files.A.id] };
  today = await snapshot();
  honest = await reach();
});
afterAll(() => site.stop());

const keyColumns = ({ columns, keyLength }) => columns.slice(0, keyLength).map(({ name }) => name);
const keyOf = (proven, row) =>
  keyColumns(proven)
    .map((name) => row[name])
    .join("/");
const statement = (text, ...values) => format(text, values, false, "Z");
const where = (proven, row) =>
  keyColumns(proven)
    .map((name) => statement("?? = ?", name, row[name]))
    .join(" and ");
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** Most often another row's, since that is what a forger wants. */
function otherValue(random, rows, column, value) {
  const others = rows.map((row) => row[column]).filter((each) => !same(each, value));
  if (others.length > 0 && random.below(4) > 0) return random.pick(others);
  if (value instanceof Date) return new Date(value.getTime() + 86_400_000);
  if (typeof value === "number") return value === 1 ? 0 : value + 1;
  return value ? value.replace(/\w(?=\W*$)|$/, (last) => (last === "0" ? "1" : "0")) : undefined;
}

/** Each gives a statement and the row as it then is, or nothing if it finds no way. */
const forgeries = {
  change(random, proven, rows) {
    const row = random.pick(rows);
    const column = random.pick(Object.keys(row));
    const value = otherValue(random, rows, column, row[column]);
    const decides = column === "digest" || proven.columns.some(({ name }) => name === column);
    const sql = statement(`update ${proven.name} set ?? = ? where ${where(proven, row)}`, column, value);
    return value !== undefined && { sql, row: { ...row, [column]: value }, isNamed: decides };
  },
  add(random, proven, rows) {
    const row = { ...random.pick(rows) };
    const key = random.pick(keyColumns(proven));
    row[key] =
      typeof row[key] === "number"
        ? random.pick([row[key] + 1, ...today.organizations.map(({ id }) => id)])
        : row[key].replace(/.{4}$/, random.bytes(2).toString("hex"));
    for (const column of Object.keys(row).filter((name) => !keyColumns(proven).includes(name) && random.below(3) === 0))
      row[column] = otherValue(random, rows, column, row[column]) ?? row[column];
    return { sql: statement(`insert into ${proven.name} set ?`, row), row, isNamed: true };
  },
  delete(random, proven, rows) {
    const row = random.pick(rows);
    return { sql: `delete from ${proven.name} where ${where(proven, row)}`, row, isNamed: !proven.mayVanish };
  },
  replay(random, proven, rows) {
    const outdated = yesterday[proven.name].filter((old) => !rows.some(({ digest }) => digest === old.digest));
    const row = outdated.length > 0 && random.pick(outdated);
    return row && { sql: statement(`replace into ${proven.name} set ?`, row), row, isNamed: true };
  },
};

test("the site has rows in every declared table, and rivals with something to gain", () => {
  expect(Object.keys(today).filter((table) => today[table].length === 0)).toEqual([]);
  expect(honest.filter((held) => held.includes("downloads")).map((held) => held.split(" ")[2])).toEqual([
    things.files[0],
    things.files[0],
  ]);
});

test.each(Object.keys(forgeries))(
  "a random %s gains nothing, or verification names the row",
  async (way) => {
    let tried = 0;
    for (const proven of provenTables.values()) {
      for (let round = 0, made = 0; round < 5 * ROUNDS && made < (way === "change" ? ROUNDS : ROUNDS / 4); round++) {
        const forged = forgeries[way](seeded(SEED, way, proven.name, round), proven, today[proven.name]);
        if (!forged) continue;
        made += await whileTampered(site, proven.name, forged.sql, async () => {
          const gained = (await reach()).filter((held) => !honest.includes(held));
          const { findings } = await verifyLog(systemContext(site.runtime));
          const isNamed = findings.some(({ table, key }) => table === proven.name && key === keyOf(proven, forged.row));
          if (forged.isNamed || gained.length > 0) expect(isNamed, forged.sql).toBe(true);
          // Only a true row can give anything.
          if (way !== "replay") expect(gained, forged.sql).toEqual([]);
          tried++;
          return 1;
          // A statement that the schema itself refuses is no forgery.
        }).catch((error) => (error.sqlState ? 0 : Promise.reject(error)));
      }
    }
    expect(tried).toBeGreaterThanOrEqual(way === "replay" ? 8 : 25);
    expect((await verifyLog(systemContext(site.runtime))).findings).toEqual([]);
  },
  3_600_000,
);
