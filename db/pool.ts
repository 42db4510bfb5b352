import { drizzle, type MySql2Database } from "drizzle-orm/mysql2";
import { type Connection, createPool, type Pool as DriverPool, type PoolOptions } from "mysql2";
import type { PoolConnection, RowDataPacket } from "mysql2/promise";

/** The pool or a transaction on it: use cases take either. */
export type Database = Omit<MySql2Database, "$client">;

export interface Pool {
  db: Database;
  /** Runs `work` unless another process is at the work of that name, and says whether it ran. */
  alone(name: string, work: () => Promise<void>): Promise<boolean>;
  /** Reads the database as it is at this moment, however long that takes. */
  inSnapshot<T>(work: (db: Database, connection: Connection) => Promise<T>): Promise<T>;
  /** Whether statements are waiting for a connection. */
  isBusy(): boolean;
  close(): Promise<void>;
}

/** Past this, a request gets 503 and does not join a queue that only grows. */
const MOST_WAIT_MS = 10_000;

function boundWaiting(pool: DriverPool): void {
  const getConnection = pool.getConnection.bind(pool);
  pool.getConnection = (give): void => {
    let gaveUp = false;
    const timer = setTimeout(() => {
      gaveUp = true;
      give(
        Object.assign(new Error("No connection to the database became free"), { code: "POOL_TIMEOUT" }),
        undefined as never,
      );
    }, MOST_WAIT_MS);
    getConnection((error, connection) => {
      clearTimeout(timer);
      if (gaveUp) connection?.release();
      else give(error, connection);
    });
  };
}

function driverPool(connection: PoolOptions, password?: () => string): DriverPool {
  const pool = createPool({
    connectionLimit: 16,
    connectTimeout: 5000,
    charset: "utf8mb4",
    timezone: "Z",
    // Saves a stack for each query. Drizzle's error has one of its own.
    trace: false,
    // A server may otherwise ask its client for any local file.
    flags: ["-LOCAL_FILES"],
    ...connection,
  });
  const { connectionConfig } = pool.config as { connectionConfig: object };
  if (password) Object.defineProperty(connectionConfig, "password", { get: password, set() {}, configurable: true });
  pool.on("connection", (opened) => {
    // The driver would otherwise ask for it again with each query, and each answer is a read of a file.
    Object.defineProperty(opened.config, "password", { value: undefined });
    // Read committed: what a transaction reads after it has waited for a lock is what is true now.
    opened.query("set session transaction isolation level read committed", () => {});
    // By default only the start of a long title is sorted by, and a page's cursor would then skip rows.
    opened.query("set max_sort_length = 65536", () => {});
    // MariaDB's default. Under a lower one, a document's tags would be cut short without an error.
    opened.query("set group_concat_max_len = 1048576", () => {});
    opened.query("set time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION'", () => {});
  });
  boundWaiting(pool);
  return pool;
}

/** `password` is asked for each new connection. */
export function openPool(connection: PoolOptions, password?: () => string): Pool {
  const pool = driverPool(connection, password);
  // A backup keeps its lock and its snapshot while it waits for the store, and must take no connection from requests.
  const forLongWork = driverPool(connection, password);
  const end = (each: DriverPool): Promise<void> => new Promise((resolve) => each.end(() => resolve()));

  /** It is closed afterwards, which ends whatever lock or snapshot it held, as a crash would. */
  async function onOwnConnection<T>(work: (own: PoolConnection) => Promise<T>): Promise<T> {
    const own = await forLongWork.promise().getConnection();
    try {
      await own.query("set wait_timeout = 604800, net_write_timeout = 3600");
      return await work(own);
    } finally {
      own.destroy();
    }
  }

  return {
    db: drizzle(pool),
    alone: (name, work) =>
      onOwnConnection(async (own) => {
        const lock = "concat('bollard.', ?, '.', database())";
        const [[taken]] = await own.query<RowDataPacket[]>(`select get_lock(${lock}, 0) as held`, [name]);
        if (!taken?.held) return false;
        await work().finally(() => own.query(`do release_lock(${lock})`, [name]).catch(() => {}));
        return true;
      }),
    inSnapshot: (work) =>
      onOwnConnection(async (own) => {
        await own.query("set transaction isolation level repeatable read");
        await own.query("start transaction with consistent snapshot, read only");
        return work(drizzle(own), own.connection as unknown as Connection);
      }),
    isBusy: () => (pool as unknown as { _connectionQueue: { length: number } })._connectionQueue.length > 0,
    close: () => end(pool).then(() => end(forLongWork)),
  };
}
