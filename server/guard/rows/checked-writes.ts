import { is, Param, type SQL, sql } from "drizzle-orm";
import {
  getTableConfig,
  type MySqlColumn,
  type MySqlDeleteConfig,
  type MySqlInsertConfig,
  type MySqlUpdateConfig,
} from "drizzle-orm/mysql-core";
import type { Database } from "@/db/pool";
import { fetchRows, plainDialect, sendChange } from "./channel";
import { freshId } from "./fresh-id";
import { type Change, VOUCHED, WAS_FALSE } from "./history";
import {
  amongRows,
  asStored,
  digestIn,
  keyOf,
  keyText,
  type ProvenTable,
  provenTables,
  type Row,
  type Value,
} from "./proven-table";
import type { RowProof } from "./row-proof";

// A digest is always made from what Bollard meant to write, and never from what the database says that it wrote: a
// trigger could change the one into the other.

/** A transaction. */
export interface Writer {
  plain: Database;
  proof: RowProof;
  changes: Change[];
}

export interface Written {
  affectedRows: number;
  insertId?: number;
}

/** A statement picks each row's digest from a list, which takes the square of its length. */
const ROWS_AT_ONCE = 200;

function* inLots(rows: readonly Row[]): Generator<Row[]> {
  for (let at = 0; at < rows.length; at += ROWS_AT_ONCE) yield rows.slice(at, at + ROWS_AT_ONCE);
}

function note({ changes }: Writer, proven: ProvenTable, row: Row, was: string | null, digest: string | null): void {
  if (proven.history !== "none") changes.push({ table: proven.name, key: keyOf(proven, row), was, digest });
}

/** The values that result from writing `given` over `before`. */
function merged({ columns, properties }: ProvenTable, before: Row, given: Record<string, unknown>): Value[] {
  return columns.map((column, index) => {
    const entry = given[properties[index] as string];
    const value = is(entry, Param) ? entry.value : entry;
    if (value === undefined) return before[index] ?? null;
    if (is(entry, Param)) return asStored(column, value);
    throw new Error(`A digest covers the column ${column.name}, so it takes a value and no SQL`);
  });
}

/** Writes `set` to the rows, with the digests of what they then are. */
async function stamp(
  writer: Writer,
  proven: ProvenTable,
  rows: readonly Row[],
  wasOf: (row: Row) => string | null,
  set: MySqlUpdateConfig["set"] = {},
): Promise<void> {
  for (const lot of inLots(rows)) {
    const digests = lot.map((row) => writer.proof.digestOf(proven, merged(proven, row, set)));
    const cases = lot.map((row, index) => sql`when ${keyOf(proven, row)} then ${digests[index]}`);
    const digest = sql`case ${keyText(proven)} ${sql.join(cases, sql` `)} end`;
    const change = { table: proven.table, set: { ...set, digest }, where: amongRows(proven, lot) };
    await sendChange(writer.plain, plainDialect.buildUpdateQuery(change));
    for (const [index, row] of lot.entries()) note(writer, proven, row, wasOf(row), digests[index] as string);
  }
}

function lockRows({ plain }: Writer, proven: ProvenTable, { where, limit }: MySqlDeleteConfig): Promise<Row[]> {
  if (limit !== undefined) throw new Error(`A change to ${proven.name} takes no limit`);
  return fetchRows(plain, proven, sql`where ${where ?? sql`true`} for update`);
}

export async function insertRows(writer: Writer, proven: ProvenTable, config: MySqlInsertConfig): Promise<Written> {
  if (config.ignore || config.onConflict || config.select)
    throw new Error(`An insert into ${proven.name} must say exactly which rows it adds`);
  const [[key], [id]] = [proven.columns as [MySqlColumn], proven.properties as [string]];
  const given = (config.values as Record<string, Param | SQL>[]).map((values) =>
    values[id] ? values : { ...values, [id]: new Param(freshId(key)) },
  );
  const rows = given.map((values) => merged(proven, proven.defaults, values));
  const digests = rows.map((row) => writer.proof.digestOf(proven, row));
  const values = given.map((each, index) => ({ ...each, digest: new Param(digests[index]) }));
  await sendChange(writer.plain, plainDialect.buildInsertQuery({ ...config, values }).sql);
  for (const [index, row] of rows.entries()) note(writer, proven, row, null, digests[index] as string);
  return { affectedRows: rows.length, insertId: Number(rows[0]?.[0]) || 0 };
}

/** A false row is left as it is, so that no honest edit makes it true. */
export async function updateRows(writer: Writer, proven: ProvenTable, config: MySqlUpdateConfig): Promise<Written> {
  if (proven.properties.slice(0, proven.keyLength).some((property) => property in config.set))
    throw new Error(`A row of ${proven.name} keeps its key`);
  const rows = (await lockRows(writer, proven, config)).filter((row) => writer.proof.admits(proven, row));
  await stamp(writer, proven, rows, (row) => digestIn(proven, row), config.set);
  return { affectedRows: rows.length };
}

/** What the database would delete by itself goes first, so that it has a history too. */
async function deleteDependents(writer: Writer, parent: ProvenTable, rows: Row[]): Promise<void> {
  for (const proven of provenTables.values()) {
    for (const foreignKey of getTableConfig(proven.table).foreignKeys) {
      const { foreignTable, columns } = foreignKey.reference();
      if (foreignKey.onDelete !== "cascade" || foreignTable !== parent.table) continue;
      const where = sql`${columns[0]} in (${sql.param(rows.map(([id]) => id))})`;
      await deleteRows(writer, proven, { table: proven.table, where });
    }
  }
}

async function remove(writer: Writer, proven: ProvenTable, rows: Row[], wasOf: (row: Row) => string): Promise<void> {
  for (const lot of inLots(rows)) {
    await deleteDependents(writer, proven, lot);
    await sendChange(writer.plain, sql`delete from ${proven.table} where ${amongRows(proven, lot)}`);
    for (const row of lot) note(writer, proven, row, wasOf(row), null);
  }
}

/** False rows go too, or they would stand in the way of their successors. They are not counted. */
export async function deleteRows(writer: Writer, proven: ProvenTable, config: MySqlDeleteConfig): Promise<Written> {
  const rows = await lockRows(writer, proven, config);
  const admitted = new Set(rows.filter((row) => writer.proof.admits(proven, row)));
  await remove(writer, proven, rows, (row) => (admitted.has(row) ? String(digestIn(proven, row)) : WAS_FALSE));
  return { affectedRows: admitted.size };
}

/** Makes these values true, on no ground but the caller's word. */
export const vouchFor = (writer: Writer, proven: ProvenTable, rows: Row[]): Promise<void> =>
  stamp(writer, proven, rows, () => VOUCHED);

/** Likewise, makes it true that there are no such rows. */
export const vouchForAbsence = (writer: Writer, proven: ProvenTable, keys: Row[]): Promise<void> =>
  remove(writer, proven, keys, () => VOUCHED);
