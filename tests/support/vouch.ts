import { sql } from "drizzle-orm";
import { format } from "mysql2";
import { openRuntime } from "@/server/entry/open-runtime";
import { compareRows } from "@/server/features/audit/proof/check-rows";
import { systemContext } from "@/server/guard/context";
import { fetchRows } from "@/server/guard/rows/channel";
import { withWriter } from "@/server/guard/rows/checked-database";
import { vouchFor, vouchForAbsence } from "@/server/guard/rows/checked-writes";
import { amongRows, keyOf, keyValues, provenTables } from "@/server/guard/rows/proven-table";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { createLog } from "@/server/platform/system/log";

/** Makes true whatever a test has set up by SQL, as an operator would row by row. */
export async function vouchForAll(runtime) {
  const found = new Map();
  await runtime.db.transaction(
    (db) =>
      compareRows({ ...systemContext(runtime), db }, ({ kind, table, key }) => {
        if (!kind.startsWith("row-")) return;
        if (!found.has(table)) found.set(table, []);
        found.get(table).push(key);
      }),
    { isolationLevel: "repeatable read" },
  );
  for (const [table, all] of found) {
    const proven = provenTables.get(table);
    while (all.length > 0) {
      const keys = all.splice(0, 450);
      const named = (some) => some.map((key) => keyValues(proven, key));
      await withWriter(runtime.db, async (writer) => {
        const rows = await fetchRows(writer.plain, proven, sql`where ${amongRows(proven, named(keys))} for update`);
        const present = new Set(rows.map((row) => keyOf(proven, row)));
        await vouchFor(writer, proven, rows);
        await vouchForAbsence(writer, proven, named(keys.filter((key) => !present.has(key))));
      });
    }
  }
}

/** SQL that sets a scene in an instance that another process serves. One transaction, so that no open page meets a false row. */
export async function arrange({ env }, statement, values) {
  const { runtime, close } = await openRuntime({
    settings: loadSettings(env),
    log: createLog("silent", process.stderr),
  });
  await runtime.db
    .transaction(async (db) => {
      await db.execute(format(statement, values));
      await vouchForAll({ ...runtime, db });
    })
    .finally(close);
}
