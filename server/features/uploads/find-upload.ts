import { and, eq, gt } from "drizzle-orm";
import { uploads } from "@/db/schema";
import { type Destination, requireWritable } from "@/server/features/documents/files/destination";
import { findDocument } from "@/server/features/documents/find-document";
import type { SessionContext } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";

export type UploadRow = typeof uploads.$inferSelect;

/** To anyone but the user who began it, an upload does not exist. */
export async function findUpload(ctx: SessionContext, id: string): Promise<UploadRow> {
  const [upload] = await ctx.db
    .select()
    .from(uploads)
    .where(and(eq(uploads.id, id), gt(uploads.expiresAt, ctx.now())));
  if (upload?.userId !== ctx.actor.id) throw new AppError("NOT_FOUND", { denied: upload && {} });
  return upload;
}

/** Where it set out for, if its sender may still add files there. */
export async function destinationOf(ctx: SessionContext, upload: UploadRow): Promise<Destination> {
  const { documentId, label, revisionId, draft, unlabelled } = upload;
  const document = await findDocument(ctx, documentId, "document.read");
  await requireWritable(ctx, document);
  return { document, label, revisionId: revisionId ?? undefined, draft, unlabelled };
}
