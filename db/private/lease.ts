import { type Connection, createConnection, type RowDataPacket } from "mysql2/promise";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { type Layout, reachSocket } from "./layout";

/**
 * An administrator's connection that marks this process as a user of the server. The mark is a named lock, which
 * MariaDB drops with the connection: a killed process leaves none behind, and an operator's SQL shell never has one.
 */
export interface Lease {
  connection: Connection;
  /** Resolves when the connection breaks. */
  lost: Promise<void>;
}

const LOCK_PREFIX = "bollard.lease.";
const LONGEST_IDLE_SECONDS = 365 * 24 * 60 * 60;
const NOT_SERVING = new Set([
  "ENOENT",
  "ECONNREFUSED",
  "ECONNRESET",
  "EPIPE",
  "EAGAIN",
  "ETIMEDOUT",
  "PROTOCOL_CONNECTION_LOST",
  "ER_SERVER_SHUTDOWN",
  "ER_CONNECTION_KILLED",
]);

/** Gives nothing if no server answers on the socket. */
export async function takeLease(layout: Layout): Promise<Lease | undefined> {
  const socketPath = reachSocket(layout);
  let connection: Connection | undefined;
  try {
    connection = await createConnection({ socketPath, user: layout.adminUser });
    const lost = new Promise<void>((resolve) => connection?.on("error", () => resolve()).on("end", () => resolve()));
    await connection.query("SET SESSION wait_timeout = ?", [LONGEST_IDLE_SECONDS]);
    await connection.query("DO GET_LOCK(CONCAT(?, CONNECTION_ID()), 0)", [LOCK_PREFIX]);
    return { connection, lost };
  } catch (error) {
    connection?.destroy();
    const { code, message } = error as NodeJS.ErrnoException;
    // A connection that closed between two queries fails without a code.
    if (code ? NOT_SERVING.has(code) : connection) return undefined;
    throw new OperatorError(
      `MariaDB on ${socketPath} refused ${layout.adminUser} (${message}): stop it and try again.`,
    );
  }
}

/** Ends the lease, and asks the server to shut down if it was the last. Returns whether it was. */
export async function releaseLease({ connection }: Lease): Promise<boolean> {
  try {
    // Not left to the disconnection, which the server may notice only after the next process has counted.
    await connection.query("DO RELEASE_LOCK(CONCAT(?, CONNECTION_ID()))", [LOCK_PREFIX]);
    const [others] = await connection.query<RowDataPacket[]>(
      "SELECT id FROM information_schema.processlist WHERE IS_USED_LOCK(CONCAT(?, id))",
      [LOCK_PREFIX],
    );
    if (others.length === 0) await connection.query("SHUTDOWN");
    return others.length === 0;
  } finally {
    await connection.end().catch(() => connection.destroy());
  }
}
