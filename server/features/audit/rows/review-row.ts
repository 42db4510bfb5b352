import { and, eq, sql } from "drizzle-orm";
import { auditLogs, rowHistory } from "@/db/schema";
import { type Context, inReadOnlySnapshot, inTransaction } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { fetchRows } from "@/server/guard/rows/channel";
import { unchecked, withWriter } from "@/server/guard/rows/checked-database";
import { vouchFor, vouchForAbsence } from "@/server/guard/rows/checked-writes";
import {
  amongRows,
  keyOf,
  keyText,
  keyValues,
  type ProvenTable,
  provenTables,
  type Row,
  type Value,
} from "@/server/guard/rows/proven-table";
import type { RowName } from "@/server/guard/rows/row-proof";
import { sha256 } from "@/server/platform/crypto/secrets";
import { driverError } from "@/server/platform/errors/database";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { afterChange, asItIs, compareRows, faultOf, NEVER_WRITTEN, tryFileKeys } from "../proof/check-rows";
import type { Finding } from "../proof/findings";

export interface Inspection extends RowName {
  fault: Finding["kind"] | null;
  /** Null if there is no such row. */
  values: Record<string, Value> | null;
  /** Stands for these values, so that what is accepted is what was seen. */
  mark: string;
  /** Bollard's own changes to it, oldest first. Their records hold old and new values. */
  history: {
    record: number;
    time: Date | null;
    action: string | null;
    username: string | null;
    details: unknown;
    deleted: boolean;
  }[];
}

const isSecret = (column: string): boolean => /^(hash|token_hash|(pending_)?secret|content)$/.test(column);

function shown({ columns }: ProvenTable, row: Row): Record<string, Value> {
  return Object.fromEntries(
    columns.map(({ name }, at) => [name, row[at] && isSecret(name) ? "(not shown)" : (row[at] as Value)]),
  );
}

/** In a transaction, it holds the row. */
async function examine(
  ctx: Context,
  { table, key }: RowName,
): Promise<{ proven: ProvenTable; row?: Row; seen: Inspection }> {
  const proven = provenTables.get(table);
  if (!proven)
    throw new OperatorError(`No table ${table} has digests. These do: ${[...provenTables.keys()].join(", ")}.`);
  const values = keyValues(proven, key);
  const named = proven.columns.slice(0, proven.keyLength).map(({ name }) => name);
  if (values.length < named.length) throw new OperatorError(`A key of ${table} is written ${named.join("/")}.`);
  // A forged key may hold a slash of its own.
  const where = values.length > named.length ? sql`${keyText(proven)} = ${key}` : amongRows(proven, [values]);
  const found = await fetchRows(unchecked(ctx.db), proven, sql`where ${where} for update`);
  // MariaDB would take "7x" for 7.
  const row = found.find((each) => keyOf(proven, each) === key);
  const { time, action, username, details } = auditLogs;
  const told = await ctx.db
    .select({ change: rowHistory, time, action, username, details })
    .from(rowHistory)
    .leftJoin(auditLogs, eq(auditLogs.id, rowHistory.recordId))
    .where(and(eq(rowHistory.table, table), eq(rowHistory.key, key)))
    .orderBy(rowHistory.recordId);
  if (!row && told.length === 0) throw new OperatorError(`${table} has no row ${key}, and never had.`);
  const first = proven.history === "none" ? asItIs(ctx.rowProof, proven, row) : NEVER_WRITTEN;
  const expected = told.reduce((before, { change }) => afterChange(before, change), first);
  const faults = [faultOf(ctx.rowProof, proven, row, expected)];
  if (table === "files") await tryFileKeys(ctx, ({ kind }) => faults.push(kind), key);
  const seen = {
    table,
    key,
    fault: faults.find(Boolean) ?? null,
    values: row ? shown(proven, row) : null,
    // Hashed again, since the digest itself would make the row true for whoever read it off a screen.
    mark: row ? sha256(ctx.rowProof.digestOf(proven, row)).slice(0, 16) : "absent",
    history: told.map(({ change, ...about }) => ({ record: change.recordId, ...about, deleted: !change.digest })),
  };
  return { proven, row, seen };
}

export const inspectRow = async (ctx: Context, name: RowName): Promise<Inspection> => (await examine(ctx, name)).seen;

/** It takes the history as it stands; only verification shows that the history is true. */
export async function listFalseRows(ctx: Context): Promise<Finding[]> {
  const found: Finding[] = [];
  await inReadOnlySnapshot(ctx, (snapshot) => compareRows(snapshot, (each) => found.push(each)));
  return found;
}

/** With a `mark`, the row, or its absence, becomes true as it stands. Without one, it goes. */
export function settleRow(
  ctx: Context,
  name: RowName,
  { mark, reason }: { mark?: string; reason: string },
): Promise<void> {
  const { table, key } = name;
  return inTransaction(ctx, async (tx) => {
    const { proven, row, seen } = await examine(tx, name);
    if (!seen.fault) throw new OperatorError(`Nothing is wrong with ${table} ${key}.`);
    if (mark && seen.fault === "file-key-damaged")
      throw new OperatorError(`Accepting ${table} ${key} would not open it. Put its wrapped_key back from a backup.`);
    if (mark !== undefined && mark !== seen.mark)
      throw new OperatorError(`${table} ${key} is not as it was when it had that mark. Inspect it again.`);
    await withWriter(tx.db, (writer) =>
      row && mark ? vouchFor(writer, proven, [row]) : vouchForAbsence(writer, proven, [row ?? keyValues(proven, key)]),
    ).catch((error) => {
      if (driverError(error).code !== "ER_ROW_IS_REFERENCED_2") throw error;
      throw new OperatorError(`Other rows refer to ${table} ${key}. Settle those first, or put its true values back.`);
    });
    const details = { subject: `${table} ${key}`, fault: seen.fault, reason, found: JSON.stringify(seen.values) };
    await record(tx, { action: mark ? "ROW_ACCEPTED" : "ROW_REMOVED", details });
  });
}
