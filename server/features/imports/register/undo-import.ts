import { and, eq, gte, inArray, isNotNull, isNull, ne, or, type SQL, sql } from "drizzle-orm";
import { auditLogs, documents, files, imports, revisions, sentFiles } from "@/db/schema";
import type { AuditAction } from "@/domain/audit/actions";
import {
  type Document,
  loadDocuments,
  refuseArchivedDocument,
  refuseFrozenDocument,
  requireOn,
} from "@/server/features/documents/find-document";
import { isOwnImport } from "@/server/features/documents/own-import";
import { withdrawFile } from "@/server/features/documents/revisions/corrections";
import { destroyDocument, refuseHeld } from "@/server/features/documents/trash";
import { forgetDocuments } from "@/server/features/search/index/descriptions";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { translate } from "@/server/platform/text/translate";

type Import = typeof imports.$inferSelect;

/** A call takes some seconds at most, whatever a proxy allows. */
const AT_ONCE = 500;

const CHANGES: AuditAction[] = [
  "DOCUMENT_UPDATED",
  "DOCUMENT_TRASHED",
  "DOCUMENT_RESTORED",
  "FILE_UPLOADED",
  "FILE_WITHDRAWN",
  "REVISION_RELEASED",
  "REVISION_WITHDRAWN",
  "REVISION_RELABELLED",
];

const createdBy = ({ id }: Import): SQL | undefined => and(eq(documents.importId, id), isNotNull(documents.kept));

/** Its files in documents that were there before. */
async function addedFiles(
  ctx: ActorContext,
  { id }: Import,
): Promise<{ id: string; documentId: string; revisionId: number }[]> {
  return ctx.db
    .select({ id: files.id, documentId: documents.id, revisionId: revisions.id })
    .from(files)
    .innerJoin(revisions, eq(revisions.id, files.revisionId))
    .innerJoin(documents, eq(documents.id, revisions.documentId))
    .where(
      and(
        eq(files.importId, id),
        isNull(files.withdrawnAt),
        or(isNull(documents.importId), ne(documents.importId, id)),
      ),
    )
    .orderBy(files.id);
}

/** `some` are documents that it created or added to. */
async function refuseUnlessUntouched(
  ctx: ActorContext,
  made: Import,
  some: Document[],
  revisionIds: number[],
): Promise<void> {
  const created = some.filter(({ importId }) => importId === made.id);
  for (const document of some) {
    requireOn(ctx, created.includes(document) ? "document.delete" : "document.edit", document);
    (created.includes(document) ? refuseArchivedDocument : refuseFrozenDocument)(document);
  }
  created.forEach(refuseHeld);
  const idsOf = (list: Document[]): string[] => list.map(({ id }) => id);
  const [changed] = await ctx.db
    .select({ id: auditLogs.documentId })
    .from(auditLogs, { forceIndex: "audit_document" })
    .where(
      and(
        inArray(auditLogs.documentId, idsOf(some)),
        gte(auditLogs.time, made.createdAt),
        inArray(auditLogs.action, CHANGES),
        sql`not ${auditLogs.userId} <=> ${made.userId}`,
      ),
    )
    .limit(1);
  const [sent] = await ctx.db
    .select({ id: revisions.documentId })
    .from(revisions)
    .innerJoin(files, eq(files.revisionId, revisions.id))
    .innerJoin(sentFiles, eq(sentFiles.fileId, files.id))
    .where(or(inArray(revisions.documentId, idsOf(created)), inArray(revisions.id, revisionIds)))
    .limit(1);
  const used = some.find(({ id }) => id === (changed ?? sent)?.id);
  if (used)
    throw new AppError("IMPORT_IN_USE", {
      cause: changed ? "changedByOther" : "inTransmittal",
      values: { name: used.number },
    });
}

/** Checks all that the import brought, so that a refusal comes before anything is removed. */
async function begin(ctx: ActorContext, made: Import): Promise<void> {
  const added = await addedFiles(ctx, made);
  const created = await ctx.db.select({ id: documents.id }).from(documents).where(createdBy(made));
  const ids = [...new Set([...created.map(({ id }) => id), ...added.map(({ documentId }) => documentId)])];
  while (ids.length > 0) {
    const some = ids.splice(0, AT_ONCE);
    const revisionIds = added.filter(({ documentId }) => some.includes(documentId)).map(({ revisionId }) => revisionId);
    await refuseUnlessUntouched(ctx, made, await loadDocuments(ctx, inArray(documents.id, some)), revisionIds);
  }
  await inTransaction(ctx, async (tx) => {
    const [{ affectedRows }] = await tx.db
      .update(imports)
      .set({ undoneAt: tx.now() })
      .where(and(eq(imports.id, made.id), isNull(imports.undoneAt)));
    const about = {
      entity: { type: "import" as const, id: made.id },
      scope: { organizationId: tx.actor.organizationId },
    };
    if (affectedRows)
      await record(tx, {
        action: "REGISTER_IMPORT_UNDONE",
        ...about,
        details: { documents: created.length, withdrawn: added.length },
      });
  });
}

/**
 * Purges the documents that the import created, and withdraws the files that it added to others. It does a part of a
 * large import, and is called again until nothing is `left`.
 */
export async function undoImport(ctx: ActorContext, id: string): Promise<{ left: number }> {
  const [made] = await ctx.db
    .select()
    .from(imports)
    .where(and(eq(imports.id, id), isOwnImport(ctx)));
  if (!made) throw new AppError("NOT_FOUND", { denied: { entity: { type: "import", id } } });
  if (!made.undoneAt) await begin(ctx, made);
  const reason = translate(ctx.request.locale, "registerImport.undoneReason");
  return inTransaction(ctx, async (tx) => {
    const created = await tx.db
      .select({ id: documents.id })
      .from(documents)
      .where(createdBy(made))
      .orderBy(documents.id)
      .limit(AT_ONCE);
    const allAdded = await addedFiles(tx, made);
    const added = allAdded.slice(0, AT_ONCE - created.length);
    const ids = [...new Set([...created.map((each) => each.id), ...added.map(({ documentId }) => documentId)])];
    await tx.db.select({ id: documents.id }).from(documents).where(inArray(documents.id, ids)).for("update");
    const held = await loadDocuments(tx, inArray(documents.id, ids));
    // Again, now that they are locked.
    await refuseUnlessUntouched(
      tx,
      made,
      held,
      added.map(({ revisionId }) => revisionId),
    );
    for (const file of added) await withdrawFile(tx, { id: file.id, reason });
    const doomed = held.filter((document) => created.some((each) => each.id === document.id));
    // Their bytes go with the next sweep of loose files.
    for (const document of doomed) await destroyDocument(tx, document);
    await forgetDocuments(
      tx,
      doomed.map((document) => document.id),
    );
    return { left: (await tx.db.$count(documents, createdBy(made))) + allAdded.length - added.length };
  });
}
