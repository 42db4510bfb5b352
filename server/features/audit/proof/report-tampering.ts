import type { Context } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import type { Finding } from "./findings";

/** The server's log comes first: whoever did it can also keep the record, and so its alert, from being made. */
export function reportTampering(
  ctx: Context,
  details: { first: Finding | undefined; findings: number; records?: number; seals?: number },
): Promise<void> {
  ctx.log.error(details, "audit log tampered with");
  return record(ctx, { action: "AUDIT_VERIFICATION_FAILED", details });
}
