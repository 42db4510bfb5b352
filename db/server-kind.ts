import { sql } from "drizzle-orm";
import { OperatorError } from "@/server/platform/errors/operator-error";
import type { Database } from "./pool";

/** The first with the collations that keep Thai tone marks apart. */
const OLDEST = [10, 10] as const;

export interface ServerKind {
  version: string;
  /** Its locks hold on one node only, so two nodes could each give out the same right, number or seal. */
  isGalera: boolean;
  /** A commit survives a loss of power. */
  isDurable: boolean;
}

export async function serverKind(db: Database): Promise<ServerKind> {
  const [rows] = await db.execute(
    sql`show global variables where variable_name in ('version', 'wsrep_on', 'innodb_flush_log_at_trx_commit')`,
  );
  const named = new Map(
    (rows as unknown as { Variable_name: string; Value: string }[]).map((row) => [row.Variable_name, row.Value]),
  );
  return {
    version: named.get("version") ?? "",
    isGalera: named.get("wsrep_on") === "ON",
    isDurable: !["0", "2"].includes(named.get("innodb_flush_log_at_trx_commit") ?? ""),
  };
}

/** Before the first migration, which would fail halfway with an error that names a collation. */
export function refuseUnfitServer({ version }: Pick<ServerKind, "version">): void {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  const isMariaDb = /mariadb/i.test(version);
  if (isMariaDb && (major > OLDEST[0] || (major === OLDEST[0] && minor >= OLDEST[1]))) return;
  const found = isMariaDb ? `MariaDB ${major}.${minor}` : `no MariaDB, but MySQL or a kin of it (${version})`;
  throw new OperatorError(
    `DATABASE_URL names ${found}. Bollard needs MariaDB ${OLDEST.join(".")} or later, and has changed nothing.`,
  );
}
