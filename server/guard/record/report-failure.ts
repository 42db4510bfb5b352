import type { AppError } from "@/server/platform/errors/app-error";
import { describeFailure, toAppError } from "@/server/platform/errors/describe";
import type { Context } from "../context";
import { recordRefusal } from "./record";

/**
 * Where every failed operation ends, after its transaction has rolled back:
 * a refusal of access goes to the audit log; a fault, or a refusal of what was sent, to the server's log.
 */
export async function reportFailure(ctx: Context, operation: string, thrown: unknown): Promise<AppError> {
  const error = toAppError(thrown);
  const requestId = ctx.request.id;
  if (error !== thrown) ctx.log.error({ requestId, operation, error: thrown }, "operation failed");
  if (
    error.details.denied ||
    error.status === 403 ||
    error.reason === "RATE_LIMITED" ||
    error.reason === "UNAUTHENTICATED"
  ) {
    const { entity, documentId, scope, details, permission, user } = error.details.denied ?? {};
    await recordRefusal(ctx, {
      action: error.reason === "RATE_LIMITED" ? "RATE_LIMITED" : "ACCESS_DENIED",
      entity,
      user,
      scope: { organizationId: (user ?? ctx.actor)?.organizationId, documentId, ...scope },
      details: { operation, reason: error.reason, permission, ...details },
    }).catch((failure) => ctx.log.error({ requestId, error: failure }, "a refusal was not recorded"));
  } else if (error.status < 500 && error.status !== 401) {
    const { reason } = error;
    // The fields' names only: a value may be a password.
    const fields = Object.keys(describeFailure(error, ctx.request).data.fields ?? {});
    ctx.log.info({ requestId, operation, username: ctx.actor?.username, reason, fields }, "input refused");
  }
  return error;
}
