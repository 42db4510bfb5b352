import { hash } from "node:crypto";
import { sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { rowHistory } from "@/db/schema";
import type { RowName } from "./row-proof";

/** As `was`: the row was false when Bollard deleted it. */
export const WAS_FALSE = "?";
/** As `was`: the operator, or the upgrade, vouched for the row as it stood, whatever went before. */
export const VOUCHED = "*";

/** A row's digest before and after, with null where there was no row. */
export interface Change extends RowName {
  was: string | null;
  digest: string | null;
}

/** Writes an audit record, with `more` as the last of its details, and returns its id. */
export type PendingRecord = (plain: Database, more?: object) => Promise<number>;

/** What a transaction writes just before it commits. */
export interface Journal {
  changes: Change[];
  records: PendingRecord[];
}

const ENTRIES_AT_ONCE = 2000;

export function hashOfChanges(changes: readonly Change[]): string {
  const lines = changes.map(({ table, key, was, digest }) => JSON.stringify([table, key, was, digest]));
  return hash("sha256", lines.sort().join("\n"), "base64url");
}

/** The hash that a record's details end in, given as the text that is stored. */
export const claimedChanges = (details: string): string | undefined =>
  /"rowChanges":"([\w-]{43})"}$/.exec(details.slice(-60))?.[1];

/** One for each row. A row that was deleted while false stays on the record, even if a true one took its place. */
function netChanges(changes: readonly Change[]): Change[] {
  const byRow = new Map<string, Change>();
  for (const change of changes) {
    const name = `${change.table} ${change.key}`;
    byRow.set(name, { ...(byRow.get(name) ?? change), digest: change.digest });
  }
  return [...byRow.values()].filter(({ was, digest }) => was !== digest);
}

/**
 * The last record takes the hash of all the changes. It is written while their rows are still locked, so the ids of the
 * records put each row's changes in order. `unexplained` makes a record for a transaction that has none.
 */
export async function writeJournal(
  plain: Database,
  journal: Journal,
  unexplained: (changes: Change[]) => PendingRecord,
): Promise<void> {
  const changes = netChanges(journal.changes);
  const carrier = changes.length > 0 ? (journal.records.pop() ?? unexplained(changes)) : undefined;
  for (const write of journal.records) await write(plain);
  if (!carrier) return;
  const recordId = await carrier(plain, { rowChanges: hashOfChanges(changes) });
  const entries = changes.map(({ table, key, was, digest }) => [table, key, recordId, was, digest]);
  while (entries.length > 0) {
    await plain.execute(sql`insert into ${rowHistory} (table_name, row_key, record_id, was, digest)
      values ${sql.param(entries.splice(0, ENTRIES_AT_ONCE))}`);
  }
}
