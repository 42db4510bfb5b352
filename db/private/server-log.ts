import { openSync, readFileSync, renameSync, statSync } from "node:fs";
import { OperatorError } from "@/server/platform/errors/operator-error";
import type { Layout } from "./layout";

const MAX_LOG_BYTES = 5 * 2 ** 20;

/** Opens the log for a new server. `readNew` gives what was written from then on. The caller closes the descriptor. */
export function openServerLog({ logFile }: Layout): { descriptor: number; readNew(): string } {
  if ((statSync(logFile, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES) renameSync(logFile, `${logFile}.old`);
  const descriptor = openSync(logFile, "a", 0o600);
  const start = statSync(logFile).size;
  return { descriptor, readNew: () => readFileSync(logFile).subarray(start).toString() };
}

/** Quotes MariaDB's first error, since the later ones only follow from it. */
export function describeFailure(what: string, output: string, { logFile }: Layout): OperatorError {
  const cause = /ERROR\]?:? *(.+)/.exec(output)?.[1] ?? output.trim().split("\n").at(-1);
  return new OperatorError(`MariaDB ${what} (${cause || "it gave no reason"}): see ${logFile}.`);
}
