import { type DestinationStream, type Logger, pino } from "pino";
import { driverError } from "@/server/platform/errors/database";

/** A database error's message can quote what was stored, so only its code and call site are kept. */
function describeError(error: unknown): Record<string, unknown> {
  if (!(error instanceof Error)) return { type: typeof error };
  const { code } = driverError(error);
  const fromDatabase = "query" in error || "sqlState" in error;
  const frames = error.stack?.slice(error.stack.indexOf(error.message) + error.message.length).trim();
  return { type: error.name, code, message: fromDatabase ? "database error" : error.message, stack: frames };
}

export function createLog(level: string, destination: DestinationStream): Logger {
  return pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { error: describeError },
    },
    destination,
  );
}
