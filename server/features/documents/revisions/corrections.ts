import type { SQL } from "drizzle-orm";
import { and, eq, inArray, isNull } from "drizzle-orm";
import { z } from "zod";
import { files, revisions } from "@/db/schema";
import type { ActorContext, Context } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError, refuseDuplicate } from "@/server/platform/errors/app-error";
import { id, text } from "@/server/platform/text/fields";
import { aboutFile, findFile } from "../files/find-file";
import type { Document } from "../find-document";
import { lockDocument, refuseFrozenDocument } from "../find-document";
import { revisionLabel } from "../schemas";
import { refuseSent } from "../sent";
import type { RevisionRow } from "../stored-revisions";
import { findLabelled, nextPosition } from "../stored-revisions";
import { noteChanged } from "../unread";

export const namedRevision = z.strictObject({ documentId: id, label: revisionLabel });
export const reason = text(500);

type Named = z.output<typeof namedRevision>;

function changeRevision(
  ctx: ActorContext,
  { documentId, label }: Named,
  change: (tx: ActorContext, document: Document, revision: RevisionRow) => Promise<void>,
): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const document = await lockDocument(tx, documentId, "document.edit");
    refuseFrozenDocument(document);
    const revision = await findLabelled(tx, documentId, label);
    if (!revision) throw new AppError("UNKNOWN_NAME", { field: "label", values: { name: label } });
    await change(tx, document, revision);
  });
}

const standingFilesOf = (revision: RevisionRow): SQL | undefined =>
  and(eq(files.revisionId, revision.id), isNull(files.withdrawnAt));

function standingFiles(ctx: Context, revision: RevisionRow): Promise<{ id: string; sha256: string }[]> {
  return ctx.db
    .select({ id: files.id, sha256: files.sha256 })
    .from(files)
    .where(standingFilesOf(revision))
    .orderBy(files.id);
}

/** In a transaction that holds their documents, for a caller who may change those. Releasing twice changes nothing. */
export async function release(
  ctx: ActorContext,
  chosen: { document: Document; revision: RevisionRow }[],
): Promise<void> {
  const drafts = chosen.filter(({ revision }) => revision.draft);
  if (drafts.length === 0) return;
  const ids = drafts.map(({ revision }) => revision.id);
  const position = await nextPosition(
    ctx,
    drafts.map(({ document }) => document.id),
  );
  await ctx.db
    .update(revisions)
    .set({ draft: false, position, createdAt: ctx.now() })
    .where(inArray(revisions.id, ids));
  const theirFiles = and(inArray(files.revisionId, ids), isNull(files.withdrawnAt));
  await ctx.db.update(files).set({ draft: false, createdAt: ctx.now() }).where(theirFiles);
  await noteChanged(
    ctx,
    drafts.map(({ document }) => document.id),
  );
  const released = await ctx.db.select().from(files).where(theirFiles).orderBy(files.id);
  for (const { document, revision } of drafts) {
    const own = released
      .filter(({ revisionId }) => revisionId === revision.id)
      .map(({ id, sha256 }) => ({ id, sha256 }));
    const details = { number: document.number, revision: revision.label, files: own };
    await record(ctx, { action: "REVISION_RELEASED", ...aboutDocument(document), details });
  }
}

export function releaseRevision(ctx: ActorContext, named: Named): Promise<void> {
  return changeRevision(ctx, named, (tx, document, revision) => release(tx, [{ document, revision }]));
}

async function withdraw(ctx: ActorContext, document: Document, revision: RevisionRow, reason: string): Promise<void> {
  await refuseSent(ctx, eq(revisions.id, revision.id));
  const withdrawal = { withdrawnAt: ctx.now(), withdrawnBecause: reason };
  const details = {
    number: document.number,
    revision: revision.label,
    reason,
    files: await standingFiles(ctx, revision),
  };
  await ctx.db.update(files).set(withdrawal).where(standingFilesOf(revision));
  await ctx.db
    .update(revisions)
    .set({ ...withdrawal, standing: null })
    .where(eq(revisions.id, revision.id));
  if (!revision.draft) await noteChanged(ctx, [document.id]);
  await record(ctx, { action: "REVISION_WITHDRAWN", ...aboutDocument(document, { draft: revision.draft }), details });
}

export function withdrawRevision(ctx: ActorContext, input: Named & { reason: string }): Promise<void> {
  return changeRevision(ctx, input, (tx, document, revision) => withdraw(tx, document, revision, input.reason));
}

export function relabelRevision(ctx: ActorContext, input: Named & { newLabel: string; reason: string }): Promise<void> {
  const { newLabel, reason } = input;
  return changeRevision(ctx, input, async (tx, document, { id, label, draft }) => {
    if (label === newLabel) return;
    await refuseSent(tx, eq(revisions.id, id));
    await tx.db
      .update(revisions)
      .set({ label: newLabel })
      .where(eq(revisions.id, id))
      .catch(refuseDuplicate("newLabel", newLabel));
    const details = { number: document.number, revision: newLabel, reason, old: { label }, new: { label: newLabel } };
    if (!draft) await noteChanged(tx, [document.id]);
    await record(tx, { action: "REVISION_RELABELLED", ...aboutDocument(document, { draft }), details });
  });
}

/** A revision goes with its last file. Withdrawing twice keeps the first reason. */
export function withdrawFile(ctx: ActorContext, { id, reason }: { id: string; reason: string }): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const { documentId } = (await findFile(tx, id, "document.edit")).revision;
    refuseFrozenDocument(await lockDocument(tx, documentId, "document.edit"));
    const file = await findFile(tx, id, "document.edit");
    if (file.row.withdrawnAt) return;
    await refuseSent(tx, eq(files.id, id));
    await tx.db.update(files).set({ withdrawnAt: tx.now(), withdrawnBecause: reason }).where(eq(files.id, id));
    if (!file.row.draft) await noteChanged(tx, [documentId]);
    await record(tx, { action: "FILE_WITHDRAWN", ...aboutFile(file, { sha256: file.row.sha256, reason }) });
    if ((await standingFiles(tx, file.revision)).length === 0) await withdraw(tx, file.document, file.revision, reason);
  });
}
