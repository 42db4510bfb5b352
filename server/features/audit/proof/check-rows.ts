import { and, eq, gt, inArray, or, type SQL, sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { files, rowHistory } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { type RecordValues, recordFields } from "@/server/guard/record/record-hash";
import { everyRow, fetchRows, fetchValues } from "@/server/guard/rows/channel";
import { unchecked } from "@/server/guard/rows/checked-database";
import { type Change, claimedChanges, hashOfChanges, VOUCHED } from "@/server/guard/rows/history";
import {
  amongRows,
  digestIn,
  keyOf,
  keyValues,
  type ProvenTable,
  provenTables,
  type Row,
} from "@/server/guard/rows/proven-table";
import type { RowProof } from "@/server/guard/rows/row-proof";
import { isDamaged } from "@/server/platform/crypto/damage";
import { unwrapFileKey } from "@/server/platform/crypto/file-key";
import type { Finding, Findings } from "./findings";

const DETAILS = recordFields.indexOf("details");
/** Few enough for `amongRows`. */
const PAGE = 450;
const ENTRIES_IN_A_LOT = 20_000;

/** What a row's history says of it now. */
export interface Expected {
  digest: string | null;
  /** At some change, the row was not as the change before had left it. */
  wasFalse: boolean;
}

export const NEVER_WRITTEN: Expected = { digest: null, wasFalse: false };

export function afterChange(before: Expected, { was, digest }: Change): Expected {
  return { digest, wasFalse: was !== VOUCHED && (before.wasFalse || was !== before.digest) };
}

export function faultOf(
  proof: RowProof,
  proven: ProvenTable,
  row: Row | undefined,
  expected: Expected,
): Finding["kind"] | undefined {
  if (row && !proof.isGenuine(proven, row)) return expected.digest ? "row-changed" : "row-added";
  if (row && digestIn(proven, row) !== expected.digest) return "row-put-back";
  if (!row && expected.digest && !proven.mayVanish) return "row-removed";
  return expected.wasFalse ? "row-was-false" : undefined;
}

type Entry = Change & { recordId: number };

/** `clauses` are what follows the table's name. */
async function entries(db: Database, clauses: SQL): Promise<Entry[]> {
  const rows = await fetchValues(
    unchecked(db),
    sql`select table_name, row_key, record_id, was, digest from ${rowHistory} ${clauses}`,
  );
  return rows.map(([table, key, recordId, was, digest]) => ({ table, key, recordId, was, digest }) as Entry);
}

/** By record, for as many of the first as fit in a lot. One record of an upgrade holds thousands. */
async function someChanges(db: Database, ids: number[]): Promise<Map<number, Change[]>> {
  const of = (some: number[]): SQL => sql`force index (history_record) where record_id in (${sql.param(some)})`;
  let some = ids;
  let found = await entries(db, sql`${of(some)} limit ${ENTRIES_IN_A_LOT}`);
  if (found.length === ENTRIES_IN_A_LOT) {
    some = ids.slice(0, Math.max(1, new Set(found.map(({ recordId }) => recordId)).size - 1));
    found = await entries(db, of(some));
  }
  const byRecord = new Map(some.map((id): [number, Change[]] => [id, []]));
  for (const entry of found) byRecord.get(entry.recordId)?.push(entry);
  return byRecord;
}

/** The entries of the history that each of these intact records vouches for, in the records' order. */
export async function* vouchedChanges(
  db: Database,
  records: RecordValues[],
  findings: Findings,
): AsyncGenerator<Change[]> {
  const claims = new Map<number, string>();
  for (const values of records) {
    const hash = claimedChanges(String(values[DETAILS]));
    if (hash) claims.set(values[0], hash);
  }
  while (claims.size > 0) {
    for (const [record, changes] of await someChanges(db, [...claims.keys()])) {
      if (hashOfChanges(changes) === claims.get(record)) yield changes;
      else findings.add({ kind: "history-changed", record });
      claims.delete(record);
    }
  }
}

/** By key, a page at a time, so that a table of any size takes the same memory. */
async function* expectations(db: Database, table: string): AsyncGenerator<Map<string, Expected>> {
  const { key, recordId } = rowHistory;
  let open = new Map<string, Expected>();
  for (let last: Entry | undefined; ; ) {
    const beyond = last && or(gt(key, last.key), and(eq(key, last.key), gt(recordId, last.recordId)));
    const where = and(eq(rowHistory.table, table), beyond);
    const page = await entries(db, sql`force index (primary) where ${where} order by row_key, record_id limit ${PAGE}`);
    for (const entry of page) open.set(entry.key, afterChange(open.get(entry.key) ?? NEVER_WRITTEN, entry));
    last = page.at(-1);
    if (!last || page.length < PAGE || !Number.isSafeInteger(last.recordId)) return yield open;
    // The last row's history may go on.
    const rest = new Map([[last.key, open.get(last.key) as Expected]]);
    open.delete(last.key);
    yield open;
    open = rest;
  }
}

type Report = (found: Finding) => void;

async function compareTable(ctx: Context, proven: ProvenTable, report: Report, onPage?: () => void): Promise<number> {
  const db = unchecked(ctx.db);
  const table = proven.name;
  function judge(key: string, row: Row | undefined, expected: Expected): void {
    const kind = faultOf(ctx.rowProof, proven, row, expected);
    if (kind) report({ kind, table, key });
  }
  let met = 0;
  for await (const expected of expectations(db, table)) {
    if (expected.size === 0) continue;
    const keys = [...expected.keys()]
      .map((key) => keyValues(proven, key))
      .filter(({ length }) => length === proven.keyLength);
    const found = keys.length > 0 ? await fetchRows(db, proven, sql`where ${amongRows(proven, keys)}`) : [];
    const rows = new Map(found.map((row) => [keyOf(proven, row), row]));
    for (const [key, each] of expected) {
      judge(key, rows.get(key), each);
      if (rows.has(key)) met++;
    }
    onPage?.();
  }
  const total = await db.$count(proven.table);
  if (total === met) return total;
  for await (const page of everyRow(db, proven)) {
    const keys = page.map((row) => keyOf(proven, row));
    const told = await db
      .selectDistinct({ key: rowHistory.key })
      .from(rowHistory)
      .where(and(eq(rowHistory.table, table), inArray(rowHistory.key, keys)));
    const known = new Set(told.map(({ key }) => key));
    for (const row of page.filter((each) => !known.has(keyOf(proven, each))))
      judge(keyOf(proven, row), row, proven.history === "none" ? asItIs(ctx.rowProof, proven, row) : NEVER_WRITTEN);
    onPage?.();
  }
  return total;
}

/** For a table without a history, where any genuine row will do. */
export function asItIs(proof: RowProof, proven: ProvenTable, row: Row | undefined): Expected {
  return row && proof.isGenuine(proven, row) ? { digest: digestIn(proven, row), wasFalse: false } : NEVER_WRITTEN;
}

/** A file's key is outside its row's digest, because every rotation changes it. But without it the file is gone. */
export async function tryFileKeys({ db, keys }: Context, report: Report, only?: string): Promise<void> {
  const { id, wrappedKey } = files;
  for (let after: string | undefined = ""; after !== undefined; ) {
    const page: { id: string; wrappedKey: string }[] = await unchecked(db)
      .select({ id, wrappedKey })
      .from(files)
      .where(and(gt(id, after), only ? eq(id, only) : undefined))
      .orderBy(id)
      .limit(PAGE);
    for (const file of page) {
      try {
        unwrapFileKey(keys, file.id, file.wrappedKey);
      } catch (error) {
        if (!isDamaged(error)) throw error;
        report({ kind: "file-key-damaged", table: "files", key: file.id });
      }
    }
    after = page.at(-1)?.id;
  }
}

/** Compares each table with its history, both ways, and returns how many rows there are. Call it in a snapshot. */
export async function compareRows(ctx: Context, report: Report, onPage?: () => void): Promise<number> {
  let rows = 0;
  for (const proven of provenTables.values()) rows += await compareTable(ctx, proven, report, onPage);
  await tryFileKeys(ctx, report);
  return rows;
}
