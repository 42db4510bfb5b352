import type { SQL } from "drizzle-orm";
import { and, desc, eq, inArray, lt, not, notInArray, or, sql } from "drizzle-orm";
import { z } from "zod";
import { auditLogs, organizations, users } from "@/db/schema";
import type { AuditAction } from "@/domain/audit/actions";
import type { ActorContext } from "@/server/guard/context";
import { auditFilter } from "@/server/guard/reach/audit-readers";
import { seesDrafts } from "@/server/guard/reach/ownership";
import { holdsOn } from "@/server/guard/reach/ways";
import { type Page, pageInput, readPage } from "@/server/platform/limits/paging";
import { id, isoTime } from "@/server/platform/text/fields";
import { findDocument } from "./find-document";

export const historyQuery = z.strictObject({ ...pageInput, id });

export const historyEntry = z.object({
  id: z.number(),
  time: isoTime,
  action: z.string(),
  /** Null for a member of another organization, unless the caller audits the document. */
  username: z.string().nullable(),
  /** The one that the user belonged to at the time. */
  organization: z.string().nullable(),
  revision: z.string().nullable(),
  /** The names of the fields that an edit changed. */
  fields: z.array(z.string()),
  /** Their values. Those from a time when the document was internal stay with its originator. */
  changes: z.array(z.object({ field: z.string(), old: z.unknown(), new: z.unknown() })),
  /** Why something was withdrawn or relabelled. */
  reason: z.string().nullable(),
  fileId: z.string().nullable(),
  /** To whom another party passed a revision on. */
  recipients: z.array(z.string()),
  draft: z.boolean(),
});

type Entry = typeof auditLogs.$inferSelect;
type Values = Record<string, unknown> | undefined;

const edits: string[] = ["DOCUMENT_UPDATED", "REVISION_RELABELLED"] satisfies AuditAction[];
const forReaders: AuditAction[] = [
  "DOCUMENT_CREATED",
  "DOCUMENT_UPDATED",
  "DOCUMENT_TRASHED",
  "DOCUMENT_RESTORED",
  "FILE_UPLOADED",
  "FILE_WITHDRAWN",
  "FILE_NAME_REPLACED",
  "REVISION_RELEASED",
  "REVISION_WITHDRAWN",
  "REVISION_RELABELLED",
];
/** The edit that caused them says it all. */
const repeatsAnEdit: AuditAction[] = ["RECIPIENTS_ADDED", "RECIPIENTS_REMOVED", "DOCUMENT_TAKEN_OUT"];

const textOf = (value: unknown): string | null => (typeof value === "string" ? value : null);

/** The first of these records, which are oldest first, that changed a field at or after `entry` has its value then. */
function valueAt(entry: Entry, changes: readonly Entry[], field: string, now: unknown): unknown {
  const next = changes.find(({ id, details }) => id >= entry.id && field in ((details.old as Values) ?? {}));
  return next ? (next.details.old as Values)?.[field] : now;
}

function recordsOf(ctx: ActorContext, action: AuditAction, entityIds: string[], more?: SQL): Promise<Entry[]> {
  return ctx.db
    .select()
    .from(auditLogs)
    .where(and(eq(auditLogs.action, action), inArray(auditLogs.entityId, entityIds), more))
    .orderBy(auditLogs.id);
}

/** A reader sees what changed. Who looked at it is for its auditors. */
export async function documentHistory(
  ctx: ActorContext,
  query: z.output<typeof historyQuery>,
): Promise<Page<z.input<typeof historyEntry>>> {
  const document = await findDocument(ctx, query.id, "document.read");
  const audited = auditFilter(ctx.actor);
  const has = (path: string): SQL => sql`json_contains_path(${auditLogs.details}, 'one', ${path})`;
  const readsInternal = holdsOn(ctx.actor, "document.read", { ...document, internal: true });
  const isOriginators = ctx.actor.organizationId === document.originatorId;
  const flips = readsInternal ? [] : await recordsOf(ctx, "DOCUMENT_UPDATED", [document.id], has("$.old.internal"));
  return readPage(ctx, query, {
    key: z.int(),
    async rows(after, limit) {
      const found = await ctx.db
        .select({ entry: auditLogs, employer: organizations, audits: sql`${audited}`.mapWith(Boolean) })
        .from(auditLogs)
        .leftJoin(users, eq(users.id, auditLogs.userId))
        .leftJoin(organizations, eq(organizations.id, users.organizationId))
        .where(
          and(
            eq(auditLogs.documentId, document.id),
            or(audited, inArray(auditLogs.action, isOriginators ? [...forReaders, "REVISION_PASSED_ON"] : forReaders)),
            notInArray(auditLogs.action, repeatsAnEdit),
            seesDrafts(ctx.actor, document) ? undefined : not(has("$.draft")),
            after === undefined ? undefined : lt(auditLogs.id, after),
          ),
        )
        .orderBy(desc(auditLogs.id))
        .limit(limit);
      const moves = await recordsOf(
        ctx,
        "USER_MOVED",
        found.flatMap(({ entry }) => entry.userId ?? []),
      );
      return found.map(({ entry, employer, audits }) => {
        const { old, new: now, revision, reason, draft } = entry.details as Record<string, Values>;
        const fields = edits.includes(entry.action) ? Object.keys(now ?? {}) : [];
        const wasInternal = valueAt(entry, flips, "internal", false) || (!readsInternal && entry.details.internal);
        const ownMoves = moves.filter(({ entityId }) => entityId === entry.userId);
        return {
          ...entry,
          username: audits || (employer?.id ?? null) === ctx.actor.organizationId ? entry.username : null,
          organization: textOf(valueAt(entry, ownMoves, "organization", employer?.code)),
          revision: textOf(revision),
          fields,
          changes: fields
            .filter((field) => !wasInternal || field === "internal")
            .map((field) => ({ field, old: old?.[field] ?? null, new: now?.[field] ?? null })),
          reason: forReaders.includes(entry.action as AuditAction) ? textOf(reason) : null,
          fileId: entry.entityType === "file" ? entry.entityId : null,
          recipients: entry.action === "REVISION_PASSED_ON" ? (entry.details.recipients as string[]) : [],
          draft: Boolean(draft),
        };
      });
    },
    keyOf: (entry) => entry.id,
  });
}
