import { accessSync, constants, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "pino";
import { tablesIn } from "@/db/migrate";
import { type OpenDatabase, openDatabase } from "@/db/open";
import type { Database } from "@/db/pool";
import { installBuiltInRoles } from "@/server/features/access/built-in-roles";
import { sealAndKeep } from "@/server/features/audit/proof/checkpoints";
import { openAuditKeys } from "@/server/features/audit/proof/follow-keys";
import { withProvenRows } from "@/server/features/audit/rows/first-digests";
import { reportFalseRows } from "@/server/features/audit/rows/report-false-rows";
import { judgePassword } from "@/server/features/auth/passwords/guessing/judge-password";
import { systemContext } from "@/server/guard/context";
import { createInstanceKeys } from "@/server/guard/instance-keys";
import { loadSecrets } from "@/server/guard/load-secrets";
import { appendRecord } from "@/server/guard/record/append";
import { createRefusalFolder } from "@/server/guard/refusal-folder";
import type { Runtime } from "@/server/guard/runtime";
import { createSessionCache } from "@/server/guard/session-cache";
import { restoreMarker } from "@/server/operations/backup/restore-marker";
import { createPresence } from "@/server/operations/rotation/presence";
import { createHasher } from "@/server/platform/crypto/password-hasher";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { trustAuthority } from "@/server/platform/http/trust-authority";
import { createLimiters } from "@/server/platform/limits/limiters";
import { createOpenRequests } from "@/server/platform/limits/open-requests";
import { createUnderWay } from "@/server/platform/limits/under-way";
import type { Settings } from "@/server/platform/settings/load-settings";
import { openStorage } from "@/server/platform/storage/open-storage";
import { repeatChores } from "./repeat-chores";

export interface RuntimeOptions {
  settings: Settings;
  log: Logger;
  now?: () => Date;
  /** For tests, which make a thousand hashes. No setting reaches it. */
  hashCost?: number;
  /** Fills the database from a backup, before it is migrated. */
  restore?(db: Database): Promise<void>;
  /** Refuses to set up a new instance, which a mistyped DATA_DIR or DATABASE_URL would otherwise get. */
  mustExist?: boolean;
}

export const mayHoldInstance = ({ DATABASE_URL, DATA_DIR }: Settings): boolean =>
  Boolean(DATABASE_URL) || existsSync(join(DATA_DIR, "mariadb"));

function noInstance({ DATABASE_URL, DATA_DIR }: Settings): OperatorError {
  const where = DATABASE_URL ? "the database that DATABASE_URL names" : `DATA_DIR ${DATA_DIR}`;
  return new OperatorError(
    `There is no Bollard instance in ${where}. Give this command the server's settings, or start the server once.`,
  );
}

export function prepareFolders(settings: Settings): void {
  for (const name of settings.S3_BUCKET ? (["DATA_DIR"] as const) : (["DATA_DIR", "FILES_DIR"] as const)) {
    try {
      mkdirSync(settings[name], { recursive: true, mode: 0o700 });
      accessSync(settings[name], constants.W_OK);
    } catch (error) {
      throw new OperatorError(`Cannot write to ${name} ${settings[name]}: ${(error as NodeJS.ErrnoException).code}.`);
    }
  }
}

async function assemble(
  { settings, log, now = (): Date => new Date(), hashCost }: RuntimeOptions,
  database: OpenDatabase,
): Promise<Runtime> {
  const { db } = database;
  const secrets = await loadSecrets(settings, db);
  await createInstanceKeys({ db, keys: secrets.keys });
  const auditKeys = await openAuditKeys({ db, keys: secrets.keys });
  const storage = await openStorage(settings, log);
  const metrics = settings.METRICS_TOKEN
    ? (await import("@/server/features/monitoring/metrics")).createMetrics(db)
    : undefined;
  const sharedCounters = settings.REDIS_URL
    ? await (await import("@/server/platform/limits/shared-window")).connectCounters(settings.REDIS_URL, log)
    : undefined;
  const runtime = await withProvenRows({
    settings,
    log,
    now,
    db,
    database,
    ...secrets,
    auditKeys,
    storage,
    metrics,
    sharedCounters,
    hasher: createHasher(hashCost, settings.STRICT_ASVS),
    judgePassword,
    limiters: createLimiters(settings, now, sharedCounters),
    underWay: createUnderWay(settings),
    openRequests: createOpenRequests(),
    sessionCache: createSessionCache(now),
    refusals: createRefusalFolder((row) => appendRecord(db, auditKeys, row)),
  }).catch((error) => {
    sharedCounters?.close();
    throw error;
  });
  await installBuiltInRoles(systemContext(runtime));
  return runtime;
}

/** What commands do as well as the server: whoever writes records seals them, and whoever encrypts follows a rotation. */
async function keepUp(runtime: Runtime): Promise<() => Promise<void>> {
  const presence = createPresence();
  await presence.beat(systemContext(runtime));
  const stopChores = repeatChores(runtime, [
    { name: "report false rows", everyMs: 500, run: reportFalseRows },
    { name: "seal the audit log", everyMs: 500, run: sealAndKeep },
    { name: "follow the secrets", everyMs: 500, run: presence.beat },
  ]);
  return async () => {
    const ctx = systemContext(runtime);
    await runtime.refusals.flush().catch((error) => runtime.log.error({ error }, "counted refusals were not recorded"));
    await stopChores();
    await reportFalseRows(ctx).catch((error) => runtime.log.error({ error }, "false rows were not recorded"));
    await sealAndKeep(ctx).catch((error) => runtime.log.warn({ error }, "records were left unsealed"));
    await presence.leave(ctx).catch(() => {});
    await runtime.hasher.close();
    runtime.sharedCounters?.close();
  };
}

export async function openRuntime(options: RuntimeOptions): Promise<{ runtime: Runtime; close(): Promise<void> }> {
  const { settings, log, restore, mustExist } = options;
  if (!restore && existsSync(restoreMarker(settings))) {
    throw new OperatorError(
      `A restore into ${settings.DATA_DIR} did not finish. Run \`bollard backup restore\` again.`,
    );
  }
  if (mustExist && !mayHoldInstance(settings)) throw noInstance(settings);
  prepareFolders(settings);
  if (settings.NODE_EXTRA_CA_CERTS && !process.env.NODE_EXTRA_CA_CERTS) trustAuthority(settings.NODE_EXTRA_CA_CERTS);
  let runtime: Runtime | undefined;
  const { DATABASE_CA_FILE: caFile, DATABASE_CERT_FILE: certFile, DATABASE_KEY_FILE: keyFile } = settings;
  const database = await openDatabase({
    url: settings.DATABASE_URL,
    adminUrl: settings.DATABASE_ADMIN_URL,
    latestUrl: () => runtime?.latestSettings().DATABASE_URL,
    tls: settings.DATABASE_TLS || caFile || certFile ? { caFile, certFile, keyFile } : undefined,
    dataDir: settings.DATA_DIR,
    log,
    async beforeMigrating(db) {
      if (mustExist && !(await tablesIn(db)).includes("instance")) throw noInstance(settings);
      await restore?.(db);
    },
  });
  try {
    runtime = await assemble(options, database);
    const stop = await keepUp(runtime);
    return { runtime, close: () => stop().finally(database.close) };
  } catch (error) {
    await database.close();
    throw error;
  }
}
