import { outcomeOf } from "@/domain/audit/outcomes";
import type { Context } from "@/server/guard/context";
import type { Alert } from "./announce";
import type { StoredRecord } from "./rules";

/** `event` and `address` come first, where no user's text can precede them: deploy/fail2ban relies on that. */
export function logSecurityEvent(ctx: Context, record: StoredRecord): void {
  const { action, ipAddress, time, id, username, entityType, entityId, requestId } = record;
  const outcome = outcomeOf(action);
  const line = {
    event: action,
    address: ipAddress,
    outcome,
    eventTime: time,
    recordId: id,
    username,
    entityType,
    entityId,
    requestId,
  };
  ctx.log[outcome === "success" ? "info" : "warn"](line, "security event");
  ctx.metrics?.countEvent(action);
}

export function logAlert(ctx: Context, { id, rule, ipAddress, username, count }: Alert): void {
  ctx.log.error({ alert: rule, address: ipAddress, alertId: id, username, count }, "security alert");
}
