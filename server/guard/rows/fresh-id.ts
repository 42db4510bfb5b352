import { randomInt } from "node:crypto";
import type { MySqlColumn } from "drizzle-orm/mysql-core";

/** Above any id that the database has counted to. */
export const FIRST_RANDOM_ID = 2 ** 20;

const EPOCH = Date.UTC(2026, 0, 1);
/** A number holds the result exactly for 69 years. */
const PER_MS = 4096;

let last = 0;

/**
 * The database does not get to choose: it could delete a rival's project or revision and give its id to a new one, which
 * would then hold all that the old one held. A 64-bit id grows with time, and a 32-bit one is random.
 */
export function freshId(column: MySqlColumn): number {
  if (column.getSQLType() !== "bigint") return randomInt(FIRST_RANDOM_ID, 2 ** 30);
  last = Math.max(last + 1, Math.max(Date.now() - EPOCH, FIRST_RANDOM_ID) * PER_MS + randomInt(PER_MS / 2));
  return last;
}
