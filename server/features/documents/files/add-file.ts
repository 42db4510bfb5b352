import { and, eq } from "drizzle-orm";
import { documents, files, heldFiles, revisions } from "@/db/schema";
import type { FileSummary } from "@/server/features/file-store/file-name";
import { sealFileName, summarizeFile } from "@/server/features/file-store/file-name";
import { claimLooseFile } from "@/server/features/file-store/loose-files";
import { type StoredFile, storeFile } from "@/server/features/file-store/store-file";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { withCurrentActor } from "@/server/guard/reach/change-access";
import { holdsOn } from "@/server/guard/reach/ways";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { rewrapFileKey } from "@/server/platform/crypto/file-key";
import { AppError } from "@/server/platform/errors/app-error";
import { type Document, findDocument, refuseFrozenDocument, requireOn } from "../find-document";
import { type Scan, scanUpload } from "./scan/scan-upload";
import { openTypeGate } from "./types/type-gate";

export interface NewFile {
  documentId: string;
  name: string;
  revision?: string;
  chunks: AsyncIterable<Uint8Array>;
  /** Called now and then while bytes arrive. */
  whileArriving?(): Promise<void>;
  /** The last word before the file is attached; it throws to refuse. */
  confirm?(stored: StoredFile): Promise<void>;
}

const FIRST_LABEL = "0";

async function findWritable(ctx: ActorContext, id: string): Promise<Document> {
  const document = await findDocument(ctx, id, "document.read");
  // Bringing a new document its first file is part of creating it.
  const creating =
    document.revision === null &&
    document.createdBy === ctx.actor.id &&
    holdsOn(ctx.actor, "document.create", document);
  if (!creating) requireOn(ctx, "document.edit", document, { type: "document", id });
  refuseFrozenDocument(document);
  return document;
}

async function attach(
  ctx: ActorContext,
  file: NewFile,
  stored: StoredFile & { mediaType: string },
  scan: Scan,
): Promise<FileSummary> {
  const { documentId, name } = file;
  await ctx.db.select({ id: documents.id }).from(documents).where(eq(documents.id, documentId)).for("update");
  // An upload can outlast the right to make it.
  const document = await findWritable(await withCurrentActor(ctx), documentId);
  const label = file.revision ?? document.revision ?? FIRST_LABEL;
  const labelled = and(eq(revisions.documentId, documentId), eq(revisions.label, label));
  const [existing] = document.revision === null ? [] : await ctx.db.select().from(revisions).where(labelled);
  if (existing) {
    const sameBytes = await ctx.db
      .select()
      .from(files)
      .where(and(eq(files.revisionId, existing.id), eq(files.sha256, stored.sha256)));
    const repeated = sameBytes.map((row) => summarizeFile(ctx, row)).find((earlier) => earlier.name === name);
    if (repeated) return repeated;
    if (existing.label !== document.revision)
      throw new AppError("REVISION_SUPERSEDED", { field: "revision", values: { name: existing.label } });
  }
  const createdAt = ctx.now();
  const revisionId =
    existing?.id ?? (await ctx.db.insert(revisions).values({ documentId, label, createdAt }))[0].insertId;
  if (!(await claimLooseFile(ctx, stored.storedName))) throw new AppError("UPLOAD_INTERRUPTED");
  const { id, size, sha256 } = stored;
  await ctx.db.insert(files).values({
    ...stored,
    wrappedKey: rewrapFileKey(ctx.keys, id, stored.wrappedKey),
    scanState: scan.state,
    revisionId,
    name: sealFileName(ctx, id, name),
    uploadedBy: ctx.actor.id,
    createdAt,
  });
  await record(ctx, {
    action: "FILE_UPLOADED",
    ...aboutDocument(document),
    entity: { type: "file", id },
    details: { documentId, number: document.number, revision: existing?.label ?? label, size, sha256 },
  });
  if (scan.state === "held") {
    await ctx.db.insert(heldFiles).values({ fileId: id, dueAt: createdAt });
    const details = { documentId, number: document.number, cause: scan.cause };
    await record(ctx, { action: "FILE_HELD", ...aboutDocument(document), entity: { type: "file", id }, details });
  }
  return { id, name, size, sha256 };
}

/** Resolves once the file and its row are both durable. */
export async function addFile(ctx: ActorContext, file: NewFile): Promise<FileSummary> {
  const document = await findWritable(ctx, file.documentId);
  const { chunks, mediaType } = await openTypeGate(ctx, document, file);
  return storeFile(ctx, { ...file, chunks }, async (stored) => {
    const scan = await scanUpload(ctx, document, stored);
    await file.confirm?.(stored);
    return inTransaction(ctx, (tx) => attach(tx, file, { ...stored, mediaType: mediaType() }, scan));
  });
}
