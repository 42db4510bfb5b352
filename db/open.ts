import { readFileSync } from "node:fs";
import { connect, isIP, type Socket } from "node:net";
import type { PoolOptions } from "mysql2";
import type { Logger } from "pino";
import { driverError } from "@/server/platform/errors/database";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { currentAccount, grantAppAccount, mayChangeAuditLog } from "./accounts";
import { migrate } from "./migrate";
import { type Database, openPool, type Pool } from "./pool";
import { startPrivateDatabase } from "./private/server";
import { refuseUnfitServer, serverKind } from "./server-kind";

export interface DatabaseOptions {
  url?: string;
  adminUrl?: string;
  /** Asked for each new connection, so that a rotated password needs no restart. */
  latestUrl?(): string | undefined;
  /** With a certificate that the system trusts, or that `caFile` vouches for. The other two prove who Bollard is. */
  tls?: { caFile?: string; certFile?: string; keyFile?: string };
  dataDir: string;
  log: Logger;
  /** Runs as the administrator, before the schema is brought up to date. */
  beforeMigrating?(db: Database): Promise<void>;
}

export interface OpenDatabase extends Pool {
  password(): string;
  /** On one connection, with the account that may change the schema. */
  administer(work: (db: Database) => Promise<void>): Promise<void>;
}

async function connectOnce(
  connection: PoolOptions,
  where: string,
  work: (db: Database) => Promise<void>,
): Promise<void> {
  const pool = openPool({ ...connection, connectionLimit: 1 });
  try {
    await work(pool.db);
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    const { code, message } = driverError(error);
    throw new OperatorError(`Cannot use ${where}: ${message || code}`);
  } finally {
    await pool.close();
  }
}

function readPem(setting: string, path?: string): Buffer | undefined {
  try {
    return path ? readFileSync(path) : undefined;
  } catch (error) {
    throw new OperatorError(`Cannot read ${setting}: ${(error as NodeJS.ErrnoException).code}.`);
  }
}

function sslOf({ tls }: DatabaseOptions): PoolOptions["ssl"] {
  return (
    tls && {
      ca: readPem("DATABASE_CA_FILE", tls.caFile),
      cert: readPem("DATABASE_CERT_FILE", tls.certFile),
      key: readPem("DATABASE_KEY_FILE", tls.keyFile),
      rejectUnauthorized: true,
      verifyIdentity: true,
      minVersion: "TLSv1.2",
    }
  );
}

/**
 * For an IP address the driver tells Node no host, and Node then checks the certificate against `localhost`. It falls back
 * on the socket's `_host` first, which it fills in only for a name.
 */
function addressOf(uri: string, ssl: PoolOptions["ssl"]): PoolOptions {
  const { hostname, port, searchParams } = new URL(uri);
  const host = hostname.replace(/^\[|\]$/g, "");
  if (!ssl || !isIP(host) || searchParams.has("socketPath")) return { uri, ssl };
  const stream = (): Socket =>
    Object.assign(connect({ host, port: Number(port) || 3306, noDelay: true, keepAlive: true }), { _host: host });
  return { uri, ssl, stream };
}

async function refuseIfTooMighty(db: Database): Promise<void> {
  if (!(await mayChangeAuditLog(db))) return;
  const { user, host } = await currentAccount(db);
  throw new OperatorError(
    `The account ${user}@${host} in DATABASE_URL can change the audit log. Revoke all its privileges; Bollard grants the ones that it needs.`,
  );
}

/** With an account of its own for the schema, the app's is given no more than it needs. */
async function openOwn(uri: string, options: DatabaseOptions): Promise<OpenDatabase> {
  const { adminUrl } = options;
  const ssl = sslOf(options);
  const named = (setting: string): string => `the database that ${setting} names`;
  const administer: OpenDatabase["administer"] = (work) =>
    connectOnce(addressOf(adminUrl ?? uri, ssl), named(adminUrl ? "DATABASE_ADMIN_URL" : "DATABASE_URL"), work);
  await administer(async (db) => {
    const kind = await serverKind(db);
    refuseUnfitServer(kind);
    if (kind.isGalera) options.log.warn("the database is a Galera cluster: see `bollard doctor`");
    await options.beforeMigrating?.(db);
    await migrate(db);
    if (!adminUrl) return;
    // Until its first grant, the account may not even select the database.
    const withoutDatabase = new URL(`/${new URL(uri).search}`, uri).href;
    await connectOnce(addressOf(withoutDatabase, ssl), named("DATABASE_URL"), async (own) =>
      grantAppAccount(db, await currentAccount(own)),
    );
  });
  if (adminUrl) await connectOnce(addressOf(uri, ssl), named("DATABASE_URL"), refuseIfTooMighty);
  const password = (): string => decodeURIComponent(new URL(options.latestUrl?.() ?? uri).password);
  return { ...openPool(addressOf(uri, ssl), password), password, administer };
}

async function openPrivate(options: DatabaseOptions): Promise<OpenDatabase> {
  const server = await startPrivateDatabase(options);
  const socket = { socketPath: server.socketPath, database: "bollard" };
  const administer: OpenDatabase["administer"] = (work) =>
    connectOnce({ ...socket, user: server.adminUser }, "the private MariaDB", work);
  try {
    await administer(async (db) => {
      await options.beforeMigrating?.(db);
      await migrate(db);
      await grantAppAccount(db, { user: server.appUser, host: "localhost" });
    });
  } catch (error) {
    await server.stop();
    throw error;
  }
  const pool = openPool({ ...socket, user: server.appUser }, server.appPassword);
  return { ...pool, password: server.appPassword, administer, close: () => pool.close().then(() => server.stop()) };
}

/** Connects to DATABASE_URL, or else to the private MariaDB, and brings the schema up to date. */
export function openDatabase(options: DatabaseOptions): Promise<OpenDatabase> {
  return options.url ? openOwn(options.url, options) : openPrivate(options);
}
