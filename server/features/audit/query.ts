import { and, eq, gte, inArray, lte, notInArray, or, type SQL } from "drizzle-orm";
import ipaddr from "ipaddr.js";
import { z } from "zod";
import { auditLogs, users } from "@/db/schema";
import { outcomeOf, outcomes, unsuccessful } from "@/domain/audit/outcomes";
import { typedUsername } from "@/domain/username";
import type { ActorContext } from "@/server/guard/context";
import { auditFilter } from "@/server/guard/reach/audit-readers";
import { code, dayOrTime, id, isoTime, label } from "@/server/platform/text/fields";
import { firstMoment, lastMoment } from "@/server/platform/text/local-day";
import { doneDuring, type Membership, membershipAt, membershipsIn, membershipsOf } from "./memberships";
import { documentsNumbered } from "./numbered-documents";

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
  /** The employer, at the time, of whoever acted. */
  organization: code.optional(),
  entityId: z.string().trim().max(120).optional(),
  /** The records about a document and about its files. */
  documentId: id.optional(),
  /** The same, by a number that it has or had, or by its id. */
  documentNumber: label(120).optional(),
  address: address.optional(),
  outcome: z.enum(outcomes).optional(),
  from: dayOrTime.optional(),
  to: dayOrTime.optional(),
});

export type RecordFilters = z.output<typeof recordFilters>;

/** The filters, with what they name looked up. */
export interface Search extends Omit<RecordFilters, "documentNumber" | "organization"> {
  documentIds?: string[];
  memberships?: Membership[];
}

export async function searchFor(
  ctx: ActorContext,
  { documentNumber, organization, ...rest }: RecordFilters,
): Promise<Search> {
  return {
    ...rest,
    documentIds: documentNumber ? await documentsNumbered(ctx, documentNumber) : undefined,
    memberships: organization ? await membershipsIn(ctx, organization) : undefined,
  };
}

export const auditRecord = z.object({
  id: z.number(),
  time: isoTime,
  action: z.string(),
  outcome: z.enum(outcomes),
  username: z.string().nullable(),
  /** Of whoever acted, and their employer at the time. Both are null if the caller does not know that organization. */
  name: z.string().nullable(),
  organization: z.string().nullable(),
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
export function asked(ctx: ActorContext, search: Search): SQL | undefined {
  const { action, username, memberships, entityId, documentId, documentIds, address, outcome, from, to } = search;
  const zone = ctx.settings.TIME_ZONE;
  const ofOutcome =
    outcome === "success"
      ? notInArray(auditLogs.action, Object.values(unsuccessful).flat())
      : outcome && or(...unsuccessful[outcome].map((each) => eq(auditLogs.action, each)));
  // Whoever asks for the downloads of a document's id means those of its files.
  const ofItsFiles = entityId && action?.startsWith("FILE_") ? eq(auditLogs.documentId, entityId) : undefined;
  return and(
    ofOutcome,
    action ? eq(auditLogs.action, action) : undefined,
    username ? eq(auditLogs.username, username) : undefined,
    memberships && doneDuring(memberships),
    entityId ? or(eq(auditLogs.entityId, entityId), ofItsFiles) : undefined,
    documentIds && inArray(auditLogs.documentId, documentIds),
    documentId ? eq(auditLogs.documentId, documentId) : undefined,
    address ? eq(auditLogs.ipAddress, address) : undefined,
    from ? gte(auditLogs.time, firstMoment(from, zone)) : undefined,
    to ? lte(auditLogs.time, lastMoment(to, zone)) : undefined,
  );
}

/** The records that the filters ask for and the caller may read. */
export function matching(ctx: ActorContext, search: Search): SQL | undefined {
  return and(auditFilter(ctx.actor), asked(ctx, search));
}

/** Those of these records that match, newest first. */
export async function recordsAmong(ctx: ActorContext, ids: number[], search: Search = {}): Promise<AuditRecord[]> {
  if (ids.length === 0) return [];
  const rows = await ctx.db
    .select()
    .from(auditLogs, { forceIndex: "PRIMARY" })
    .where(and(inArray(auditLogs.id, ids), matching(ctx, search)));
  if (rows.length === 0) return [];
  const memberships = await membershipsOf(
    ctx,
    inArray(users.username, [...new Set(rows.flatMap(({ username }) => username ?? []))]),
  );
  return rows
    .sort((a, b) => b.time.getTime() - a.time.getTime() || b.id - a.id)
    .map((row) => {
      const { name = null, organization = null } = membershipAt(memberships, row) ?? {};
      return { ...row, name, organization, outcome: outcomeOf(row.action) };
    });
}
