import { rmSync } from "node:fs";
import { chores } from "@/server/entry/chores";
import { sealAndKeep } from "@/server/features/audit/proof/checkpoints";
import { reportFalseRows } from "@/server/features/audit/rows/report-false-rows";
import { systemContext } from "@/server/guard/context";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { createLog } from "@/server/platform/system/log";
import { createClient } from "./client";
import { withMigratedTables } from "./migrated-tables";
import { ADMIN, scratchInstance } from "./scratch";
import { runSql } from "./sql";
import { startAnew } from "./start-anew";
import { vouchForAll } from "./vouch";

export const HASH_COST = 4;

/**
 * The production build with a MariaDB of its own, served over TLS from this process so that a test can
 * move its clock, and with the cheapest password hashes. A process holds one site at a time.
 */
export async function startSite(settings = {}) {
  const instance = await withMigratedTables(await scratchInstance(settings));
  const logLines = [];
  let offset = 0;
  const now = () => new Date(Date.now() + offset);
  const log = createLog("debug", { write: (line) => logLines.push(line) });
  const server = await startAnew({ settings: loadSettings(instance.env), log, now, hashCost: HASH_COST });
  const site = {
    ...instance,
    ...server,
    logLines,
    now,
    advance(seconds) {
      offset += seconds * 1000;
    },
    sql: (statement, values) => runSql(instance.dataDir, statement, values),
    /** SQL that sets a scene, where `sql` would be tampering. */
    async arrange(statement, values) {
      const result = await site.sql(statement, values);
      await vouchForAll(server.runtime);
      return result;
    },
    async doChores() {
      await reportFalseRows(systemContext(server.runtime));
      await sealAndKeep(systemContext(server.runtime));
      for (const chore of chores) await chore.run(systemContext(server.runtime));
    },
    signInAsAdmin: () => site.anonymous.signIn(ADMIN.username, ADMIN.password),
    async stop() {
      await site.dispatcher?.destroy();
      await server.close();
      rmSync(instance.folder, { recursive: true, force: true });
    },
  };
  site.anonymous = createClient(site);
  return site;
}
