/** The driver's error. Drizzle's wrapper around it quotes the query's parameters, so never log that. */
export function driverError(error: unknown): { code?: string; fatal?: boolean; message?: string } {
  if (!(error instanceof Error)) return {};
  return "query" in error && error.cause instanceof Error ? error.cause : error;
}

export function isDuplicate(error: unknown): boolean {
  return driverError(error).code === "ER_DUP_ENTRY";
}

export function isDeadlock(error: unknown): boolean {
  return driverError(error).code === "ER_LOCK_DEADLOCK";
}

const goingAway = new Set(["ER_SERVER_SHUTDOWN", "ER_CON_COUNT_ERROR", "ER_LOCK_WAIT_TIMEOUT", "POOL_TIMEOUT"]);

export function isDatabaseAway(error: unknown): boolean {
  const { code = "", fatal } = driverError(error);
  return fatal === true || goingAway.has(code);
}

const noRoom = new Set(["ER_RECORD_FILE_FULL", "ER_DISK_FULL"]);

export function isDatabaseFull(error: unknown): boolean {
  return noRoom.has(driverError(error).code ?? "");
}
