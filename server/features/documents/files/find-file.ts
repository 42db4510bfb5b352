import { eq } from "drizzle-orm";
import { documents, files, revisions } from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { ActorContext, Context } from "@/server/guard/context";
import { opensWithdrawn, seesDrafts } from "@/server/guard/reach/ownership";
import { aboutDocument } from "@/server/guard/record/about";
import type { AuditEvent } from "@/server/guard/record/record";
import type { ErrorDetails } from "@/server/platform/errors/app-error";
import { AppError } from "@/server/platform/errors/app-error";
import { aboutReading } from "../about-reading";
import type { Document } from "../find-document";
import { loadDocuments, requireOn } from "../find-document";
import type { RevisionRow } from "../stored-revisions";

export interface FoundFile {
  row: FileRow;
  revision: RevisionRow;
  document: Document;
}

/** It checks nothing itself. */
export async function loadFile(ctx: Context, id: string): Promise<FoundFile | undefined> {
  const [found] = await ctx.db
    .select({ row: files, revision: revisions })
    .from(files)
    .innerJoin(revisions, eq(revisions.id, files.revisionId))
    .where(eq(files.id, id));
  const [document] = await loadDocuments(ctx, eq(documents.id, found?.revision.documentId ?? ""));
  return found && document && { ...found, document };
}

function refusalOf({ row, document }: FoundFile): NonNullable<ErrorDetails["denied"]> {
  return { entity: { type: "file", id: row.id }, documentId: document.id, scope: { draft: row.draft } };
}

export async function findFile(ctx: ActorContext, id: string, permission: Permission): Promise<FoundFile> {
  const file = await loadFile(ctx, id);
  if (!file || (file.row.draft && !seesDrafts(ctx.actor, file.document)))
    throw new AppError("NOT_FOUND", {
      denied: { ...(file ? refusalOf(file) : { entity: { type: "file", id } }), permission },
    });
  requireOn(ctx, permission, file.document, refusalOf(file));
  return file;
}

/** The one way to a file's bytes for a caller, so a file that the scanner has not cleared is refused here. */
export async function findDownloadable(ctx: ActorContext, id: string): Promise<FoundFile> {
  const file = await findFile(ctx, id, "document.download");
  const denied = refusalOf(file);
  if (file.row.withdrawnAt && !opensWithdrawn(ctx.actor, file.document))
    throw new AppError("FILE_WITHDRAWN", { denied });
  if (file.row.scanState === "held") throw new AppError("FILE_HELD", { denied });
  if (file.row.scanState === "infected") throw new AppError("FILE_INFECTED", { denied });
  return file;
}

export function aboutFile(
  { row, revision, document }: Omit<FoundFile, "row"> & { row: Pick<FileRow, "id" | "draft"> },
  more?: object,
): Omit<AuditEvent, "action"> {
  const details = { documentId: document.id, number: document.number, revision: revision.label, ...more };
  return { ...aboutDocument(document, { draft: row.draft }), entity: { type: "file", id: row.id }, details };
}

/** For a download or a preview. */
export function aboutOpening(ctx: Context, file: FoundFile, more?: object): Omit<AuditEvent, "action"> {
  const { entity, details = {} } = aboutFile(file, { sha256: file.row.sha256, ...more });
  return { ...aboutReading(ctx, file.document, { draft: file.row.draft, details }), entity };
}
