import { getSystemErrorMap } from "node:util";
import { driverError, isDatabaseAway } from "@/server/platform/errors/database";
import { describeFailure, toAppError } from "@/server/platform/errors/describe";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { commandLog } from "./operator";

/** Why a command failed, in one line. Only a fault of Bollard's own also logs where in the code it was. */
export function explain(thrown: unknown): string {
  if (thrown instanceof OperatorError) return thrown.message;
  if (isDatabaseAway(thrown))
    return `The database stopped answering (${driverError(thrown).code ?? "connection closed"}). Run this again once it is back.`;
  const { syscall, errno = 0, code, path } = thrown as NodeJS.ErrnoException;
  if (syscall) return `Cannot ${path ? `use ${path}` : syscall}: ${getSystemErrorMap().get(errno)?.[1] ?? code}.`;
  const error = toAppError(thrown);
  if (error.reason !== "INTERNAL") return describeFailure(error, { id: "", locale: "en" }).message;
  commandLog().error({ error: thrown }, "the command failed");
  return "This is a fault in Bollard. The line above says where.";
}
