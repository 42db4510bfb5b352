import { getTableColumns, getTableName, type SQL, sql } from "drizzle-orm";
import { getTableConfig, type MySqlColumn, type MySqlTable } from "drizzle-orm/mysql-core";
import { type Declaration, declarations } from "./declarations";

/** As the driver gives it. */
export type Value = string | number | null;

/** The values of its table's `columns`, and then its digest. */
export type Row = readonly Value[];

export interface ProvenTable extends Declaration {
  name: string;
  /** Those that the digest covers: the key's first, and the rest by name. */
  columns: MySqlColumn[];
  /** What the schema calls each of them. */
  properties: string[];
  defaults: Value[];
  keyLength: number;
}

/** What the database will give back for a value that is written to the column. */
export function asStored(column: MySqlColumn, value: unknown): Value {
  const sent = value === null || value === undefined ? null : column.mapToDriverValue(value);
  if (sent === null || typeof sent === "number") return sent;
  if (typeof sent === "boolean") return Number(sent);
  if (typeof sent === "string") return sent.toWellFormed();
  throw new Error(`The digest of ${getTableName(column.table)} covers ${column.name}, so it takes a value and no SQL`);
}

function describe(declared: Declaration): ProvenTable {
  const all = Object.entries(getTableColumns(declared.table));
  const key =
    getTableConfig(declared.table).primaryKeys[0]?.columns.map(({ name }) => name) ??
    all.filter(([, { primary }]) => primary).map(([, { name }]) => name);
  const rank = ({ name }: MySqlColumn): string => (key.includes(name) ? String(key.indexOf(name)) : name);
  const covered = all
    .filter(([property]) => property !== "digest" && !declared.except.includes(property))
    .sort(([, a], [, b]) => (rank(a) < rank(b) ? -1 : 1));
  return {
    ...declared,
    name: getTableName(declared.table),
    columns: covered.map(([, column]) => column),
    properties: covered.map(([property]) => property),
    defaults: covered.map(([, column]) => asStored(column, column.default)),
    keyLength: key.length,
  };
}

export const provenTables: ReadonlyMap<string, ProvenTable> = new Map(
  declarations.map(describe).map((each) => [each.name, each]),
);

const ORIGINAL_NAME = Symbol.for("drizzle:OriginalName");

/** Of a table or its alias. */
export function provenTableOf(source: unknown): ProvenTable | undefined {
  return provenTables.get((source as Record<symbol, string>)[ORIGINAL_NAME] ?? "");
}

export const keyOf = ({ keyLength }: ProvenTable, row: Row): string => row.slice(0, keyLength).join("/");

export const keyValues = ({ keyLength }: ProvenTable, key: string): Row => (keyLength > 1 ? key.split("/") : [key]);

export const digestIn = ({ columns }: ProvenTable, row: Row): string | null => row[columns.length] as string | null;

/** One piece of text, which Drizzle builds far faster than a column at a time. The names are the schema's. */
export function listOf(within: string, names: readonly string[]): SQL {
  const schemaNames = names.map((name) => `\`${within}\`.\`${name}\``).join(", ");
  return sql.raw(schemaNames);
}

export const namesIn = ({ columns }: ProvenTable): string[] => [...columns.map(({ name }) => name), "digest"];

/** `keyOf` in SQL. */
export function keyText(proven: ProvenTable): SQL {
  return sql`concat_ws('/', ${listOf(proven.name, namesIn(proven).slice(0, proven.keyLength))})`;
}

/** Only the rows' keys count. From 1,000 values on, MariaDB makes a table of such a list, and may then use no index. */
export function amongRows(proven: ProvenTable, rows: readonly Row[], source: MySqlTable = proven.table): SQL {
  function by(length: number): SQL {
    const key = listOf(getTableName(source), namesIn(proven).slice(0, length));
    // The driver writes an array of arrays as a list of rows.
    return sql`(${key}) in (${sql.param(rows.map((row) => row.slice(0, length)))})`;
  }
  // The first column finds the rows. `is true` keeps the pairs from the optimizer, which would weigh each against each.
  return proven.keyLength > 1 ? sql`(${by(1)} and (${by(proven.keyLength)}) is true)` : by(1);
}
