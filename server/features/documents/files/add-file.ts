import { and, eq, isNull } from "drizzle-orm";
import { files, heldFiles, revisions } from "@/db/schema";
import type { FileSummary } from "@/server/features/file-store/file-name";
import { describeFile, sealFileName } from "@/server/features/file-store/file-name";
import { claimLooseFile } from "@/server/features/file-store/loose-files";
import { refuseOverQuota, takeRoom } from "@/server/features/file-store/quota";
import { type Source, type StoredFile, storeFile } from "@/server/features/file-store/store-file";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { withCurrentActor } from "@/server/guard/reach/change-access";
import { record } from "@/server/guard/record/record";
import { rewrapFileKey } from "@/server/platform/crypto/file-key";
import { AppError } from "@/server/platform/errors/app-error";
import { lockDocument } from "../find-document";
import { requireOwnImport } from "../own-import";
import type { RevisionRow } from "../stored-revisions";
import { nextPosition } from "../stored-revisions";
import { noteChanged } from "../unread";
import type { AskedDestination, Destination } from "./destination";
import { chargedFor, findDestination, refuseClosed, requireWritable, revisionAtArrival } from "./destination";
import { aboutFile } from "./find-file";
import { type Scan, scanUpload } from "./scan/scan-upload";
import { openTypeGate } from "./types/type-gate";

export interface NewFile extends AskedDestination, Source {
  name: string;
  /** The last word before the file is attached; it throws to refuse. */
  confirm?(stored: StoredFile): Promise<void>;
}

async function findRepeat(
  ctx: ActorContext,
  revision: RevisionRow,
  name: string,
  sha256: string,
): Promise<FileSummary | undefined> {
  const sameBytes = await ctx.db
    .select()
    .from(files)
    .where(and(eq(files.revisionId, revision.id), eq(files.sha256, sha256), isNull(files.withdrawnAt)));
  const earlier = sameBytes.find((row) => describeFile(ctx, row).name === name);
  return earlier && { id: earlier.id, name, size: earlier.size, sha256 };
}

async function openRevision(
  ctx: ActorContext,
  documentId: string,
  { label, draft, revisionDate: date }: Destination,
): Promise<RevisionRow> {
  const opened = {
    documentId,
    label,
    draft,
    date: date ?? null,
    position: await nextPosition(ctx, [documentId]),
    createdAt: ctx.now(),
  };
  const [{ insertId: id }] = await ctx.db.insert(revisions).values(opened);
  return { id, ...opened, standing: true, withdrawnAt: null, withdrawnBecause: null, digest: null };
}

async function attach(
  ctx: ActorContext,
  destination: Destination,
  stored: StoredFile & { name: string; mediaType: string },
  scan: Scan,
): Promise<FileSummary> {
  const { id, name, size, sha256 } = stored;
  // An upload can outlast the right to make it.
  const sender = await withCurrentActor(ctx);
  if (destination.importId) await requireOwnImport(sender, destination.importId);
  const document = await lockDocument(sender, destination.document.id, "document.read");
  await requireWritable(sender, document);

  const existing = await revisionAtArrival(ctx, document, destination);
  const repeated = existing && (await findRepeat(ctx, existing, name, sha256));
  if (repeated) return repeated;
  if (existing) refuseClosed(document, existing, destination.draft);
  const revision = existing ?? (await openRevision(ctx, document.id, destination));

  if (!(await claimLooseFile(ctx, stored.storedName))) throw new AppError("UPLOAD_INTERRUPTED");
  const createdAt = ctx.now();
  const { draft } = revision;
  await ctx.db.insert(files).values({
    ...stored,
    wrappedKey: rewrapFileKey(ctx.keys, id, stored.wrappedKey),
    scanState: scan.state,
    revisionId: revision.id,
    draft,
    name: sealFileName(ctx, id, name),
    importId: destination.importId,
    uploadedBy: ctx.actor.id,
    chargedTo: chargedFor(ctx, destination.document),
    createdAt,
  });
  if (!draft) await noteChanged(ctx, [document.id]);
  const file = { row: { id, draft }, revision, document };
  await record(ctx, {
    action: "FILE_UPLOADED",
    ...aboutFile(file, { size, sha256, ...(!existing && revision.date && { revisionDate: revision.date }) }),
  });
  if (scan.state === "held") {
    await ctx.db.insert(heldFiles).values({ fileId: id, dueAt: createdAt });
    await record(ctx, { action: "FILE_HELD", ...aboutFile(file, { cause: scan.cause }) });
  }
  return { id, name, size, sha256 };
}

/** The last steps of every upload, however its bytes came. */
export async function scanAndAttach(
  ctx: ActorContext,
  destination: Destination,
  stored: StoredFile & { name: string; mediaType: string },
  hooks: Pick<NewFile, "confirm"> & { alongside?(tx: ActorContext, attached: FileSummary): Promise<void> },
): Promise<FileSummary> {
  const scan = await scanUpload(ctx, destination, stored);
  await hooks.confirm?.(stored);
  return inTransaction(ctx, async (tx) => {
    const attached = await attach(tx, destination, stored, scan);
    await hooks.alongside?.(tx, attached);
    // A repeat of a file that is there takes none.
    if (attached.id === stored.id) await takeRoom(tx, chargedFor(tx, destination.document), stored.size);
    return attached;
  });
}

/** Resolves once the file and its row are both durable. */
export async function addFile(ctx: ActorContext, file: NewFile): Promise<FileSummary> {
  const destination = await findDestination(ctx, file);
  const { chunks, mediaType } = await openTypeGate(ctx, destination, file);
  const organizationId = chargedFor(ctx, destination.document);
  // Without a quota, a reservation would only cost a commit.
  const chargedTo = (await refuseOverQuota(ctx, organizationId)) ? organizationId : undefined;
  return storeFile(ctx, { ...file, chunks, chargedTo }, (stored) =>
    scanAndAttach(ctx, destination, { ...stored, name: file.name, mediaType: mediaType() }, file),
  );
}
