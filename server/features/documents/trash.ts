import { eq, inArray, sql } from "drizzle-orm";
import { documents, files, looseFiles, revisions } from "@/db/schema";
import { discardLooseFile } from "@/server/features/file-store/loose-files";
import { freeRoom } from "@/server/features/file-store/quota";
import { forgetDocuments } from "@/server/features/search/index/descriptions";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { addresseesOf } from "./filing";
import { type Document, lockDocument, refuseArchivedDocument } from "./find-document";
import { refuseSent } from "./sent";
import { replaceTags } from "./tags";

export function setTrashed(ctx: ActorContext, id: string, trashed: boolean): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const document = await lockDocument(tx, id, "document.delete");
    if (trashed === (document.trashedAt !== null)) return;
    refuseArchivedDocument(document);
    await tx.db
      .update(documents)
      .set({ trashedAt: trashed ? tx.now() : null })
      .where(eq(documents.id, id));
    const action = trashed ? "DOCUMENT_TRASHED" : "DOCUMENT_RESTORED";
    await record(tx, {
      action,
      ...aboutDocument(document, { parties: addresseesOf(document) }),
      details: { number: document.number },
    });
  });
}

export function refuseHeld(document: Document): void {
  if (document.onHold) throw new AppError("ON_HOLD", { values: { name: document.project } });
}

/**
 * In a transaction that holds the document and has checked all else. It returns the files' stored names. The document's
 * row stays, without its claim to the number, because the records about it name it.
 */
export async function destroyDocument(tx: ActorContext, document: Document): Promise<string[]> {
  const { id } = document;
  const held = await tx.db
    .select({
      id: files.id,
      revision: revisions.label,
      sha256: files.sha256,
      draft: files.draft,
      storedName: files.storedName,
      size: files.size,
      chargedTo: files.chargedTo,
    })
    .from(files)
    .innerJoin(revisions, eq(revisions.id, files.revisionId))
    .where(eq(revisions.documentId, id));
  if (held.length > 0) {
    const theFiles = inArray(
      files.id,
      held.map((file) => file.id),
    );
    // A deleted row lingers in its page. A value of the same length is overwritten where it lies.
    await tx.db
      .update(files)
      .set({ wrappedKey: sql`repeat('0', length(${files.wrappedKey}))` })
      .where(theFiles);
    await tx.db.delete(files).where(theFiles);
    await tx.db.insert(looseFiles).values(held.map(({ storedName }) => ({ storedName, keepUntil: tx.now() })));
    await freeRoom(tx, held);
  }
  await tx.db.delete(revisions).where(eq(revisions.documentId, id));
  await replaceTags(tx, id, []);
  await tx.db.update(documents).set({ kept: null }).where(eq(documents.id, id));
  const known = held.filter(({ draft }) => !draft).map(({ id, revision, sha256 }) => ({ id, revision, sha256 }));
  await record(tx, {
    action: "DOCUMENT_PURGED",
    ...aboutDocument(document, { parties: addresseesOf(document) }),
    details: { number: document.number, title: document.title, files: known },
  });
  return held.map((file) => file.storedName);
}

export async function purgeDocument(ctx: ActorContext, id: string): Promise<void> {
  const storedNames = await inTransaction(ctx, async (tx) => {
    const document = await lockDocument(tx, id, "document.delete");
    refuseHeld(document);
    await refuseSent(tx, eq(revisions.documentId, id));
    if (!document.trashedAt) throw new AppError("NOT_IN_TRASH");
    refuseArchivedDocument(document);
    await forgetDocuments(tx, [id]);
    return destroyDocument(tx, document);
  });
  for (const storedName of storedNames) {
    await discardLooseFile(ctx, storedName).catch((error) =>
      ctx.log.warn({ requestId: ctx.request.id, error }, "a purged file was left for the sweep"),
    );
  }
}
