import { setImmediate } from "node:timers/promises";
import { desc, getTableColumns, gt, inArray, type SQL, sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { auditLogs, auditSeals } from "@/db/schema";
import { type RecordValues, recordFields } from "@/server/guard/record/record-hash";
import { readEntries, type Seal } from "./format";

const isoText = (column: unknown): SQL<string> => sql`concat(left(date_format(${column}, '%Y-%m-%dT%T.%f'), 23), 'Z')`;

/** One value a row: the driver takes several times as long over a column for each field. */
const packed = (columns: unknown[]): SQL<string> =>
  sql`cast(json_array(${sql.join(
    columns.map((column) => sql`${column}`),
    sql`, `,
  )}) as char)`;

const recordColumns = getTableColumns(auditLogs);
const packedRecord = packed(
  recordFields.map((name) => (name === "time" ? isoText(auditLogs.time) : recordColumns[name])),
);

/** Exactly what is stored, by id. */
export async function readRecords(db: Database, ids: number[], wanted?: SQL): Promise<Map<number, RecordValues>> {
  if (ids.length === 0) return new Map();
  const named = sql`${auditLogs.id} in (${sql.raw(ids.filter(Number.isSafeInteger).join(",") || "0")})`;
  const rows = await db
    .select({ values: packedRecord })
    .from(auditLogs, { forceIndex: "PRIMARY" })
    .where(wanted ? sql`${named} and (${wanted})` : named);
  return new Map(rows.map((row): RecordValues => JSON.parse(row.values)).map((values) => [values[0], values]));
}

const { sequence, records, time, entries, hash, signature } = auditSeals;
const packedSeal = packed([sequence, records, isoText(time), entries, hash, signature]);

async function selectSeals(db: Database, where: SQL | undefined, order: SQL, limit: number): Promise<Seal[]> {
  const rows = await db.select({ values: packedSeal }).from(auditSeals).where(where).orderBy(order).limit(limit);
  return rows.map((row) => {
    const [sequence, records, time, entries, hash, signature] = JSON.parse(row.values);
    return { sequence, records, time, entries, hash, signature };
  });
}

export async function lastSeal(db: Database): Promise<Seal | undefined> {
  return (await selectSeals(db, undefined, desc(sequence), 1))[0];
}

export async function sealAt(db: Database, at: number): Promise<Seal | undefined> {
  return (await selectSeals(db, inArray(sequence, [at]), desc(sequence), 1))[0];
}

const RECORDS_AT_ONCE = 2000;

/** The next seals in order: as many as hold a few thousand records, whether each holds one or hundreds. */
export async function sealsAfter(db: Database, after: number): Promise<Seal[]> {
  const [[sized]] = (await db.execute(sql`select count(*) as seals from (
    select cast(${records} as double) - min(${records}) over () as held
    from (select ${records} from ${auditSeals} where ${sequence} > ${after} order by ${sequence} limit 500) as ${auditSeals}
  ) as next where held <= ${RECORDS_AT_ONCE}`)) as unknown as [{ seals: number }[]];
  return sized?.seals ? selectSeals(db, gt(sequence, after), sql`${sequence}`, sized.seals) : [];
}

export function idsIn(seals: readonly Seal[]): number[] {
  return seals.flatMap((seal) => readEntries(seal.entries).map(([id]) => id));
}

/** Every seal with its records, a page at a time. The database reads the next page while the caller hashes this one. */
export async function* everySeal(
  db: Database,
  after = 0,
): AsyncGenerator<{ seals: Seal[]; stored: Map<number, RecordValues> }> {
  let seals = await sealsAfter(db, after);
  let stored = await readRecords(db, idsIn(seals));
  while (seals.length > 0) {
    const next = await sealsAfter(db, seals.at(-1)?.sequence ?? 0);
    const reading = readRecords(db, idsIn(next));
    reading.catch(() => {});
    // A turn of the event loop, in which the query is sent.
    await setImmediate();
    yield { seals, stored };
    [seals, stored] = [next, await reading];
  }
}
