import { and, desc, eq, inArray, lt, or, sql } from "drizzle-orm";
import { z } from "zod";
import { auditLogs, users } from "@/db/schema";
import type { AuditAction } from "@/domain/audit/actions";
import type { ActorContext } from "@/server/guard/context";
import { auditFilter } from "@/server/guard/reach/filters";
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
  revision: z.string().nullable(),
  /** The names of the fields that an edit changed. Their old values may tell of a contract out of the caller's reach. */
  fields: z.array(z.string()),
});

const changes: AuditAction[] = [
  "DOCUMENT_CREATED",
  "DOCUMENT_UPDATED",
  "DOCUMENT_TRASHED",
  "DOCUMENT_RESTORED",
  "FILE_UPLOADED",
];

/** A reader sees what changed. Who looked at it is for its auditors. */
export async function documentHistory(
  ctx: ActorContext,
  query: z.output<typeof historyQuery>,
): Promise<Page<z.input<typeof historyEntry>>> {
  const document = await findDocument(ctx, query.id, "document.read");
  const audited = auditFilter(ctx.actor);
  return readPage(ctx, query, {
    key: z.int(),
    async rows(after, limit) {
      const found = await ctx.db
        .select({ entry: auditLogs, organizationId: users.organizationId, audits: sql`${audited}`.mapWith(Boolean) })
        .from(auditLogs)
        .leftJoin(users, eq(users.id, auditLogs.userId))
        .where(
          and(
            eq(auditLogs.documentId, document.id),
            or(audited, inArray(auditLogs.action, changes)),
            after === undefined ? undefined : lt(auditLogs.id, after),
          ),
        )
        .orderBy(desc(auditLogs.id))
        .limit(limit);
      return found.map(({ entry, organizationId, audits }) => ({
        ...entry,
        username: audits || organizationId === ctx.actor.organizationId ? entry.username : null,
        revision: typeof entry.details.revision === "string" ? entry.details.revision : null,
        fields: entry.action === "DOCUMENT_UPDATED" ? Object.keys(entry.details.new ?? {}) : [],
      }));
    },
    keyOf: (entry) => entry.id,
  });
}
