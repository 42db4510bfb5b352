import { hash, randomBytes } from "node:crypto";
import { join } from "node:path";
import { eq, sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { instance, instanceKeys } from "@/db/schema";
import { type Context, inTransaction, systemContext } from "@/server/guard/context";
import { addInstanceKey, instanceKey } from "@/server/guard/instance-keys";
import { record, unexplainedChanges } from "@/server/guard/record/record";
import { everyRow } from "@/server/guard/rows/channel";
import { checkedDatabase, unchecked, withWriter } from "@/server/guard/rows/checked-database";
import { vouchFor } from "@/server/guard/rows/checked-writes";
import { provenTables } from "@/server/guard/rows/proven-table";
import { createRowProof } from "@/server/guard/rows/row-proof";
import type { Runtime } from "@/server/guard/runtime";
import { KEY_SIZE } from "@/server/platform/crypto/aes-gcm";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { readKept, removeKept, writeKept } from "../proof/kept-files";

// A database has the digests' key if, and only if, its rows have digests. Whoever can write to it could remove both and
// wait for the next start, so a file in DATA_DIR says that the rows have had their turn, and under which key.

const KEY = "row-digests";
const MARK = "rows-proven.txt";

type Unproven = Omit<Runtime, "rowProof">;

export const hasRowKey = async (db: Database): Promise<boolean> =>
  (await db.$count(instanceKeys, eq(instanceKeys.name, KEY))) > 0;

function checking(unproven: Unproven, secret: Buffer): Runtime {
  const rowProof = createRowProof(secret);
  const db = checkedDatabase(unproven.db, {
    proof: rowProof,
    unexplained: (changes) => unexplainedChanges(systemContext(runtime), changes),
  });
  const runtime: Runtime = { ...unproven, rowProof, db };
  return runtime;
}

function replacedBehindOurBack({ settings }: Context): OperatorError {
  return new OperatorError(
    "The key that proves the database's rows is gone or is another, so the rows may have been changed. Restore a backup. " +
      `If you put an older or another database there yourself, and trust it, delete ${join(settings.DATA_DIR, "audit", MARK)}.`,
  );
}

/** In one transaction with their key, so that a crash leaves all or nothing. */
async function giveFirstDigests(ctx: Context): Promise<void> {
  const hadTheirTurn = (await readKept(ctx, MARK)) !== undefined;
  for (const proven of provenTables.values()) {
    for await (const rows of everyRow(unchecked(ctx.db), proven)) {
      if (hadTheirTurn) throw replacedBehindOurBack(ctx);
      ctx.log.info({ table: proven.name, rows: rows.length }, "giving stored rows their digests");
      await inTransaction(ctx, async (tx) => {
        await withWriter(tx.db, (writer) => vouchFor(writer, proven, rows));
        await record(tx, { action: "ROWS_UPGRADED", details: { table: proven.name, count: rows.length } });
      });
    }
  }
  // An empty database is a new site.
  await removeKept(ctx, MARK);
}

/** Completes a runtime with the database that checks rows. Those of a release that had no digests get theirs first. */
export async function withProvenRows(unproven: Unproven): Promise<Runtime> {
  if (!(await hasRowKey(unproven.db))) {
    await unproven.db.transaction(async (db) => {
      await db.execute(sql`select id from ${instance} for update wait 3600`);
      if (await hasRowKey(db)) return;
      const secret = randomBytes(KEY_SIZE);
      await giveFirstDigests(systemContext(checking({ ...unproven, db }, secret)));
      await addInstanceKey({ ...unproven, db }, KEY, secret);
    });
  }
  const secret = await instanceKey(unproven, KEY);
  const runtime = checking(unproven, secret);
  const ctx = systemContext(runtime);
  const [kept, mark] = [await readKept(ctx, MARK), hash("sha256", secret)];
  if (!kept) await writeKept(ctx, MARK, mark);
  else if (String(kept) !== mark) throw replacedBehindOurBack(ctx);
  return runtime;
}
