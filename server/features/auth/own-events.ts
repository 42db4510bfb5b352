import { and, desc, eq, ne } from "drizzle-orm";
import { z } from "zod";
import { auditLogs } from "@/db/schema";
import { outcomeOf, outcomes } from "@/domain/audit/outcomes";
import type { SessionContext } from "@/server/guard/context";
import { deviceName } from "@/server/platform/http/device-name";
import { isoTime } from "@/server/platform/text/fields";

export const ownEvent = z.object({
  id: z.number(),
  time: isoTime,
  action: z.string(),
  outcome: z.enum(outcomes),
  /** An administrator's doing, whose address and device are not told. */
  byAnother: z.boolean(),
  /** A sign-in from a device that the account had not seen, other than the one that asks. */
  newDevice: z.boolean(),
  ipAddress: z.string().nullable(),
  device: z.string().nullable(),
});

export async function ownEvents(ctx: SessionContext): Promise<z.input<typeof ownEvent>[]> {
  const rows = await ctx.db
    .select()
    .from(auditLogs, { forceIndex: "audit_entity" })
    .where(
      and(
        eq(auditLogs.entityId, ctx.actor.id),
        eq(auditLogs.entityType, "user"),
        ne(auditLogs.action, "TOKEN_REFRESHED"),
        ne(auditLogs.action, "ACCESS_DENIED"),
      ),
    )
    .orderBy(desc(auditLogs.time), desc(auditLogs.id))
    .limit(20);
  return rows.map((row) => {
    const byAnother = row.userId !== null && row.userId !== ctx.actor.id;
    const from = byAnother
      ? { ipAddress: null, device: null }
      : { ipAddress: row.ipAddress, device: deviceName(row.userAgent) };
    const newDevice = row.details.newDevice === true && row.details.session !== ctx.session.id;
    return { ...row, outcome: outcomeOf(row.action), byAnother, newDevice, ...from };
  });
}
