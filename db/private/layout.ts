import { chmodSync, mkdirSync, realpathSync, statSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { shortcutTo } from "./shortcut";

const SOCKET_NAME = "mariadb.sock";
// The limit is 107 bytes on Linux, and 103 on macOS and the BSDs.
const MAX_SOCKET_PATH_BYTES = process.platform === "linux" ? 107 : 103;

export interface Layout {
  dataDir: string;
  tablesDir: string;
  /** What matters only while the server runs. */
  runDir: string;
  logFile: string;
  accountFile: string;
  adminUser: string;
}

export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

/** Makes the data folder, closed to other users, and names what lies in it. */
export function prepareLayout(requestedDir: string): Layout {
  const adminUser = systemUserName();
  const owner = (): number | undefined => statSync(join(requestedDir, "mariadb"), { throwIfNoEntry: false })?.uid;
  try {
    // Root could go on, but would leave files behind that the owner's server cannot open.
    if (![undefined, process.geteuid?.()].includes(owner())) {
      throw new OperatorError(`The database in ${requestedDir} belongs to user ${owner()}: run Bollard as that user.`);
    }
    mkdirSync(requestedDir, { recursive: true, mode: 0o700 });
    chmodSync(requestedDir, 0o700);
    const dataDir = realpathSync(requestedDir);
    const runDir = join(dataDir, "mariadb-run");
    mkdirSync(runDir, { recursive: true });
    return {
      dataDir,
      runDir,
      tablesDir: join(dataDir, "mariadb"),
      logFile: join(dataDir, "mariadb.log"),
      accountFile: join(dataDir, "mariadb-account.json"),
      adminUser,
    };
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new OperatorError(`Cannot use ${requestedDir} (${code}): set DATA_DIR to a folder that ${adminUser} owns.`);
  }
}

/** A path to the socket that is short enough to connect to. Each call mends the link that it may go through. */
export function reachSocket({ dataDir }: Layout): string {
  const direct = join(dataDir, SOCKET_NAME);
  return Buffer.byteLength(direct) <= MAX_SOCKET_PATH_BYTES ? direct : join(shortcutTo(dataDir), SOCKET_NAME);
}

function systemUserName(): string {
  try {
    return userInfo().username;
  } catch {
    throw new OperatorError(
      `User ${process.geteuid?.()} has no name, which MariaDB needs: add it to /etc/passwd, or set DATABASE_URL.`,
    );
  }
}
