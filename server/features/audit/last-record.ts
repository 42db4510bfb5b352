import { desc, inArray } from "drizzle-orm";
import { auditLogs } from "@/db/schema";
import type { AuditAction } from "@/domain/audit/actions";
import type { Context } from "@/server/guard/context";

/** For rare actions, such as those of the operator. */
export async function lastRecordOf(
  ctx: Context,
  ...actions: AuditAction[]
): Promise<typeof auditLogs.$inferSelect | undefined> {
  const [last] = await ctx.db
    .select()
    .from(auditLogs, { forceIndex: "audit_action" })
    .where(inArray(auditLogs.action, actions))
    // Not by time, or a forged record with a date far ahead would hide every true one.
    .orderBy(desc(auditLogs.id))
    .limit(1);
  return last;
}
