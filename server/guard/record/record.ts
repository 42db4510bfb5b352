import { eq } from "drizzle-orm";
import { documents, projects } from "@/db/schema";
import type { AuditAction } from "@/domain/audit/actions";
import type { AuditScope, Entity } from "@/domain/audit/entity";
import type { Context } from "../context";
import type { AuditRow } from "../refusal-folder";
import type { Change, PendingRecord } from "../rows/history";
import { appendRecord, pendingRecord } from "./append";

const AUDIT_FORMAT = 1;

export interface AuditEvent {
  action: AuditAction;
  entity?: Entity;
  scope?: AuditScope;
  /** Whose doing it was, where nobody is signed in yet. */
  user?: { id: string; username: string };
  /** Never a secret, nor the value of an encrypted column. */
  details?: Record<string, unknown>;
}

/** A refusal knows no more of a document than its id. */
async function completeScope(ctx: Context, scope: AuditScope = {}): Promise<AuditScope> {
  if (!scope.documentId || scope.originatorId || scope.transmittalId) return scope;
  const { projectId, contractId, originatorId, internal } = documents;
  const [place] = await ctx.db
    .select({ organizationId: projects.ownerId, projectId, contractId, originatorId, internal })
    .from(documents)
    .innerJoin(projects, eq(projects.id, projectId))
    .where(eq(documents.id, scope.documentId));
  return { ...scope, ...place };
}

/** Text is made well-formed here, because the record must hash the same when it is read back. */
function toRow(ctx: Context, event: AuditEvent, scope: AuditScope): AuditRow {
  const user = event.user ?? ctx.actor;
  const token = ctx.actor?.token;
  return {
    format: AUDIT_FORMAT,
    time: ctx.now(),
    action: event.action,
    userId: user?.id,
    username: user?.username,
    entityType: event.entity?.type,
    entityId: event.entity?.id.slice(0, 120).toWellFormed(),
    ipAddress: ctx.request.address,
    userAgent: ctx.request.userAgent?.toWellFormed(),
    requestId: ctx.request.id,
    organizationId: scope.organizationId,
    projectId: scope.projectId,
    contractId: scope.contractId,
    originatorId: scope.originatorId,
    documentId: scope.documentId,
    // Among the details, so that the seal covers them.
    details: {
      ...event.details,
      ...(scope.internal && { internal: true }),
      ...(scope.draft && { draft: true }),
      ...(scope.transmittalId && { transmittalId: scope.transmittalId }),
      ...(token && { token: token.name, tokenId: token.id }),
    },
  };
}

/** Call it inside the transaction of the change, so that the two commit together or not at all. */
export async function record(ctx: Context, event: AuditEvent): Promise<void> {
  await appendRecord(
    ctx.db,
    ctx.auditKeys,
    toRow(ctx, event, await completeScope(ctx, event.scope)),
    event.scope?.parties,
  );
}

/** For rows that change with nothing else to tell of it, such as sessions that are swept. */
export function unexplainedChanges(ctx: Context, changes: readonly Change[]): PendingRecord {
  const details = { tables: [...new Set(changes.map(({ table }) => table))], count: changes.length };
  return pendingRecord(ctx.auditKeys, toRow(ctx, { action: "ROWS_CHANGED", details }, {}));
}

/** Call it outside any transaction. Past the first few, like refusals are counted instead of listed. */
export async function recordRefusal(ctx: Context, event: AuditEvent): Promise<void> {
  // An auditor who saw their own refusal only when there is no such document could tell which ones exist.
  const isUnknown = (event.entity?.type === "document" || event.entity?.type === "file") && !event.scope?.documentId;
  const scope = isUnknown
    ? {}
    : await completeScope(ctx, event.scope).catch(() => ({ ...event.scope, internal: true }));
  await ctx.refusals.add(toRow(ctx, event, scope));
}
