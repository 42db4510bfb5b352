import { and, eq, isNull } from "drizzle-orm";
import { files, heldFiles, revisions } from "@/db/schema";
import { describeFile, type FileSummary, sealFileName } from "@/server/features/file-store/file-name";
import { claimLooseFile } from "@/server/features/file-store/loose-files";
import { takeRoom } from "@/server/features/file-store/quota";
import type { StoredFile } from "@/server/features/file-store/store-file";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { withCurrentActor } from "@/server/guard/reach/change-access";
import { record } from "@/server/guard/record/record";
import { freshId } from "@/server/guard/rows/fresh-id";
import { rewrapFileKey } from "@/server/platform/crypto/file-key";
import { AppError } from "@/server/platform/errors/app-error";
import { type Document, lockDocuments } from "../find-document";
import { requireOwnImport } from "../own-import";
import { nextPosition, type RevisionRow } from "../stored-revisions";
import { noteChanged } from "../unread";
import { chargedFor, type Destination, refuseClosed, requireWritable, revisionAtArrival } from "./destination";
import { aboutFile } from "./find-file";
import type { Scan } from "./scan/scan-upload";

/** A file that is stored and scanned, and still loose. */
export interface Arrival {
  destination: Destination;
  stored: StoredFile & { name: string; mediaType: string };
  scan: Scan;
}

interface Placed extends Arrival {
  document: Document;
  revision: Pick<RevisionRow, "id" | "documentId" | "label" | "draft" | "date">;
  opensRevision: boolean;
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

async function writeRows(ctx: ActorContext, placed: Placed[]): Promise<void> {
  const createdAt = ctx.now();
  const opened = placed.filter(({ opensRevision }) => opensRevision).map(({ revision }) => revision);
  if (opened.length > 0) {
    const position = await nextPosition(
      ctx,
      opened.map(({ documentId }) => documentId),
    );
    await ctx.db.insert(revisions).values(opened.map((revision) => ({ ...revision, position, createdAt })));
  }
  if (!(await claimLooseFile(ctx, ...placed.map(({ stored }) => stored.storedName))))
    throw new AppError("UPLOAD_INTERRUPTED");
  await ctx.db.insert(files).values(
    placed.map(({ destination, stored, scan, revision }) => ({
      ...stored,
      wrappedKey: rewrapFileKey(ctx.keys, stored.id, stored.wrappedKey),
      scanState: scan.state,
      revisionId: revision.id,
      draft: revision.draft,
      name: sealFileName(ctx, stored.id, stored.name),
      importId: destination.importId,
      uploadedBy: ctx.actor.id,
      chargedTo: chargedFor(ctx, destination.document),
      createdAt,
    })),
  );
  const changed = placed.filter(({ revision }) => !revision.draft).map(({ document }) => document.id);
  if (changed.length > 0) await noteChanged(ctx, changed);
  for (const { stored, scan, document, revision, opensRevision } of placed) {
    const { id, size, sha256 } = stored;
    const file = { row: { id, draft: revision.draft }, revision, document };
    await record(ctx, {
      action: "FILE_UPLOADED",
      ...aboutFile(file, { size, sha256, ...(opensRevision && revision.date && { revisionDate: revision.date }) }),
    });
    if (scan.state === "held") {
      await ctx.db.insert(heldFiles).values({ fileId: id, dueAt: createdAt });
      await record(ctx, { action: "FILE_HELD", ...aboutFile(file, { cause: scan.cause }) });
    }
  }
}

async function chargeFor(ctx: ActorContext, placed: Placed[]): Promise<void> {
  const taken = new Map<number, number>();
  for (const { destination, stored } of placed) {
    const organizationId = chargedFor(ctx, destination.document);
    taken.set(organizationId, (taken.get(organizationId) ?? 0) + stored.size);
  }
  // In one order, so that two imports do not wait for each other.
  for (const [organizationId, bytes] of [...taken].sort(([a], [b]) => a - b))
    await takeRoom(ctx, organizationId, bytes);
}

/**
 * Attaches all or none, in one transaction. Each must be for another document. A repeat of a file that is there gives
 * that file, and stays loose.
 */
export function attachFiles(
  ctx: ActorContext,
  arrivals: readonly Arrival[],
  alongside?: (tx: ActorContext, attached: FileSummary) => Promise<void>,
): Promise<FileSummary[]> {
  return inTransaction(ctx, async (tx) => {
    // An upload can outlast the right to make it.
    const sender = await withCurrentActor(tx);
    for (const importId of new Set(arrivals.map(({ destination }) => destination.importId)))
      if (importId) await requireOwnImport(sender, importId);
    const ids = arrivals.map(({ destination }) => destination.document.id);
    const held = await lockDocuments(sender, ids, "document.read");

    const [attached, placed]: [FileSummary[], Placed[]] = [[], []];
    for (const [index, arrival] of arrivals.entries()) {
      const [{ destination, stored }, document] = [arrival, held[index] as Document];
      const { id, name, size, sha256 } = stored;
      await requireWritable(sender, document);
      const existing = await revisionAtArrival(tx, document, destination);
      const repeated = existing && (await findRepeat(tx, existing, name, sha256));
      attached.push(repeated ?? { id, name, size, sha256 });
      if (repeated) continue;
      const { label, draft, revisionDate: date = null } = destination;
      if (existing) refuseClosed(document, existing, draft);
      const revision = existing ?? { id: freshId(revisions.id), documentId: document.id, label, draft, date };
      placed.push({ ...arrival, document, revision, opensRevision: !existing });
    }
    if (placed.length > 0) await writeRows(tx, placed);
    for (const file of attached) await alongside?.(tx, file);
    await chargeFor(tx, placed);
    return attached;
  });
}
