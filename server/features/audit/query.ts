import { and, eq, gte, inArray, lte, notInArray, or, type SQL } from "drizzle-orm";
import ipaddr from "ipaddr.js";
import { z } from "zod";
import { auditLogs } from "@/db/schema";
import { outcomeOf, outcomes, unsuccessful } from "@/domain/audit/outcomes";
import { typedUsername } from "@/domain/username";
import type { ActorContext } from "@/server/guard/context";
import { auditFilter } from "@/server/guard/reach/audit-readers";
import { dayOrTime, id, isoTime } from "@/server/platform/text/fields";
import { firstMoment, lastMoment } from "@/server/platform/text/local-day";

const address = z
  .string()
  .trim()
  .max(45)
  .regex(/^[\da-f.:]*$/i)
  .transform((typed) => (typed.includes(":") && ipaddr.isValid(typed) ? ipaddr.process(typed).toString() : typed));

export const recordFilters = z.strictObject({
  action: z
    .string()
    .regex(/^[A-Z_]{1,40}$/)
    .optional(),
  username: typedUsername.optional(),
  entityId: z.string().trim().max(120).optional(),
  /** The records about a document and about its files. */
  documentId: id.optional(),
  address: address.optional(),
  outcome: z.enum(outcomes).optional(),
  from: dayOrTime.optional(),
  to: dayOrTime.optional(),
});

export type RecordFilters = z.output<typeof recordFilters>;

export const auditRecord = z.object({
  id: z.number(),
  time: isoTime,
  action: z.string(),
  outcome: z.enum(outcomes),
  username: z.string().nullable(),
  entityType: z.string().nullable(),
  entityId: z.string().nullable(),
  documentId: z.string().nullable(),
  ipAddress: z.string().nullable(),
  userAgent: z.string().nullable(),
  requestId: z.string(),
  details: z.record(z.string(), z.unknown()),
});

export type AuditRecord = z.input<typeof auditRecord>;

/** What the filters ask for, whoever asks. */
export function asked(ctx: ActorContext, filters: RecordFilters): SQL | undefined {
  const { action, username, entityId, documentId, address, outcome, from, to } = filters;
  const zone = ctx.settings.TIME_ZONE;
  const ofOutcome =
    outcome === "success"
      ? notInArray(auditLogs.action, Object.values(unsuccessful).flat())
      : outcome && or(...unsuccessful[outcome].map((each) => eq(auditLogs.action, each)));
  return and(
    ofOutcome,
    action ? eq(auditLogs.action, action) : undefined,
    username ? eq(auditLogs.username, username) : undefined,
    entityId ? eq(auditLogs.entityId, entityId) : undefined,
    documentId ? eq(auditLogs.documentId, documentId) : undefined,
    address ? eq(auditLogs.ipAddress, address) : undefined,
    from ? gte(auditLogs.time, firstMoment(from, zone)) : undefined,
    to ? lte(auditLogs.time, lastMoment(to, zone)) : undefined,
  );
}

/** The records that the filters ask for and the caller may read. */
export function matching(ctx: ActorContext, filters: RecordFilters): SQL | undefined {
  return and(auditFilter(ctx.actor), asked(ctx, filters));
}

/** Those of these records that match, newest first. */
export async function recordsAmong(
  ctx: ActorContext,
  ids: number[],
  filters: RecordFilters = {},
): Promise<AuditRecord[]> {
  if (ids.length === 0) return [];
  const rows = await ctx.db
    .select()
    .from(auditLogs, { forceIndex: "PRIMARY" })
    .where(and(inArray(auditLogs.id, ids), matching(ctx, filters)));
  return rows
    .sort((a, b) => b.time.getTime() - a.time.getTime() || b.id - a.id)
    .map((row) => ({ ...row, outcome: outcomeOf(row.action) }));
}
