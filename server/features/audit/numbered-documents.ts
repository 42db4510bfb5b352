import { and, eq, inArray, not, or, type SQL, sql } from "drizzle-orm";
import { auditLogs, documents, formerNumbers, projects, transmittalItems } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { auditFilter } from "@/server/guard/reach/audit-readers";
import { id } from "@/server/platform/text/fields";

const { details } = auditLogs;

/** Compared as the register compares numbers. */
const says = (path: string | SQL, number: string): SQL =>
  sql`json_value(${details}, ${path}) collate utf8mb4_uca1400_as_ci = ${number}`;

async function readsAny(ctx: ActorContext, index: string, where: SQL | undefined): Promise<boolean> {
  const found = await ctx.db
    .select({ id: auditLogs.id })
    .from(auditLogs, { forceIndex: index })
    .where(and(where, auditFilter(ctx.actor)))
    .limit(1);
  return found.length > 0;
}

function readsItUnder(ctx: ActorContext, documentId: string, number: string): Promise<boolean> {
  // The number in a download through a transmittal is the transmittal's.
  const isDirect = not(sql`json_exists(${details}, '$.transmittalId')`);
  const saysIt = or(...["$.number", "$.new.number", "$.old.number"].map((path) => says(path, number)));
  return readsAny(ctx, "audit_document", and(eq(auditLogs.documentId, documentId), isDirect, saysIt));
}

async function readsItSentUnder(ctx: ActorContext, documentId: string, number: string): Promise<boolean> {
  const items = await ctx.db.select().from(transmittalItems).where(eq(transmittalItems.documentId, documentId));
  const carriers = items.map((item) => item.transmittalId);
  const itsId = sql`json_unquote(json_search(${details}, 'one', ${documentId}, null, '$.items[*].documentId'))`;
  const saysIt = says(sql`replace(${itsId}, 'documentId', 'number')`, number);
  const issues = and(inArray(auditLogs.entityId, carriers), eq(auditLogs.action, "TRANSMITTAL_ISSUED"));
  return readsAny(ctx, "audit_entity", and(issues, saysIt));
}

/**
 * The ids of the documents that a record which the caller may read calls by this number. The register only says where
 * to look: going by it alone would tell an auditor the new number of a document that has left their sight.
 */
export async function documentsNumbered(ctx: ActorContext, number: string): Promise<string[]> {
  const holders = await ctx.db
    .select({ id: documents.id })
    .from(documents)
    // The index of numbers begins with the project.
    .where(
      and(
        inArray(documents.projectId, ctx.db.select({ id: projects.id }).from(projects)),
        eq(documents.number, number),
      ),
    )
    .union(ctx.db.select({ id: formerNumbers.documentId }).from(formerNumbers).where(eq(formerNumbers.number, number)));
  const typedId = id.safeParse(number).data;
  const found = typedId ? [typedId] : [];
  for (const holder of holders)
    if ((await readsItUnder(ctx, holder.id, number)) || (await readsItSentUnder(ctx, holder.id, number)))
      found.push(holder.id);
  return found;
}
