import { eq, sql } from "drizzle-orm";
import { files, revisions } from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { ActorContext, Context } from "@/server/guard/context";
import { opensWithdrawn, seesDrafts } from "@/server/guard/reach/ownership";
import { holdsOn } from "@/server/guard/reach/ways";
import { aboutDocument, aboutTransmittal } from "@/server/guard/record/about";
import type { AuditEvent } from "@/server/guard/record/record";
import { record } from "@/server/guard/record/record";
import { preparedSelect } from "@/server/guard/rows/prepared";
import type { ErrorDetails } from "@/server/platform/errors/app-error";
import { AppError } from "@/server/platform/errors/app-error";
import { aboutReading } from "../about-reading";
import type { Document } from "../find-document";
import { loadByIds, requireOn } from "../find-document";
import type { Carrier } from "../sent";
import { carrierOf, noteOpened } from "../sent";
import type { RevisionRow } from "../stored-revisions";

export interface FoundFile {
  row: FileRow;
  revision: RevisionRow;
  document: Document;
  /** The transmittal that lets the caller open it, where its document does not. */
  carrier?: Carrier;
}

const selectFile = preparedSelect((db) =>
  db
    .select({ row: files, revision: revisions })
    .from(files)
    .innerJoin(revisions, eq(revisions.id, files.revisionId))
    .where(eq(files.id, sql.placeholder("id"))),
);

/** It checks nothing itself. */
export async function loadFile(ctx: Context, id: string): Promise<FoundFile | undefined> {
  const [found] = await selectFile(ctx.db, { id });
  const [document] = await loadByIds(ctx, [found?.revision.documentId ?? ""]);
  return found && document && { ...found, document };
}

function refusalOf({ row, document }: FoundFile): NonNullable<ErrorDetails["denied"]> {
  return { entity: { type: "file", id: row.id }, documentId: document.id, scope: { draft: row.draft } };
}

function requireOnFile(ctx: ActorContext, id: string, file: FoundFile | undefined, permission: Permission): FoundFile {
  if (!file || (file.row.draft && !seesDrafts(ctx.actor, file.document)))
    throw new AppError("NOT_FOUND", {
      denied: { ...(file ? refusalOf(file) : { entity: { type: "file", id } }), permission },
    });
  requireOn(ctx, permission, file.document, refusalOf(file));
  return file;
}

export async function findFile(ctx: ActorContext, id: string, permission: Permission): Promise<FoundFile> {
  return requireOnFile(ctx, id, await loadFile(ctx, id), permission);
}

/** The one way to a file's bytes for a caller, so a file that the scanner has not cleared is refused here. */
export async function findDownloadable(ctx: ActorContext, id: string): Promise<FoundFile> {
  const loaded = await loadFile(ctx, id);
  const carrier = loaded && !holdsOn(ctx.actor, "document.download", loaded.document) && (await carrierOf(ctx, id));
  const file = carrier ? { ...loaded, carrier } : requireOnFile(ctx, id, loaded, "document.download");
  const denied = refusalOf(file);
  if (file.row.withdrawnAt && !opensWithdrawn(ctx.actor, file.document))
    throw new AppError("FILE_WITHDRAWN", { denied });
  if (file.row.scanState === "held") throw new AppError("FILE_HELD", { denied });
  if (file.row.scanState === "infected") throw new AppError("FILE_INFECTED", { denied });
  return file;
}

export function aboutFile(
  {
    row,
    revision,
    document,
  }: Omit<FoundFile, "row" | "revision"> & { row: Pick<FileRow, "id" | "draft">; revision: { label: string } },
  more?: object,
): Omit<AuditEvent, "action"> {
  const details = { documentId: document.id, number: document.number, revision: revision.label, ...more };
  return { ...aboutDocument(document, { draft: row.draft }), entity: { type: "file", id: row.id }, details };
}

/** For a download or a preview. Through a transmittal, it tells nothing of the document as it is now. */
export async function recordOpening(
  ctx: ActorContext,
  action: "FILE_DOWNLOADED" | "FILE_PREVIEWED",
  file: FoundFile,
  more?: object,
): Promise<void> {
  const { row, document, carrier } = file;
  const { entity, details = {} } = aboutFile(file, { sha256: row.sha256, ...more });
  if (!carrier) return record(ctx, { action, ...aboutReading(ctx, document, { draft: row.draft, details }), entity });
  const scope = { ...aboutTransmittal(carrier, [ctx.actor.organizationId]).scope, documentId: document.id };
  await record(ctx, { action, entity, scope, details: { ...details, number: carrier.number } });
  await noteOpened(ctx, carrier.id);
}
