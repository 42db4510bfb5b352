import { and, eq } from "drizzle-orm";
import { documents, files, revisions } from "@/db/schema";
import type { ReadingStage } from "@/domain/files/states";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { discardIndex } from "../index/format";
import { filesInReach, requireAdministrator, stageOfFile } from "./files-in-reach";

/** The kept text stays, and is found, until the new text replaces it. */
const UNREAD = { textState: "waiting", keptState: null } as const;

export async function readAgain(ctx: ActorContext, id: string): Promise<void> {
  const inReach = filesInReach(ctx);
  const entity = { type: "file", id } as const;
  await inTransaction(ctx, async (tx) => {
    const [found] = await tx.db
      .select({ documentId: documents.id, number: documents.number, revision: revisions.label, draft: files.draft })
      .from(files)
      .innerJoin(revisions, eq(revisions.id, files.revisionId))
      .innerJoin(documents, eq(documents.id, revisions.documentId))
      .where(and(eq(files.id, id), inReach));
    if (!found) throw new AppError("NOT_FOUND", { denied: { entity, permission: "document.read" } });
    const { draft, ...details } = found;
    await tx.db.update(files).set(UNREAD).where(eq(files.id, id));
    await record(tx, { action: "FILE_REREAD_ASKED", entity, scope: { documentId: found.documentId, draft }, details });
  });
}

export function readAllAgain(ctx: ActorContext, stage: ReadingStage): Promise<{ files: number }> {
  const inReach = filesInReach(ctx);
  return inTransaction(ctx, async (tx) => {
    const [{ affectedRows }] = await tx.db
      .update(files)
      .set(UNREAD)
      .where(and(inReach, eq(stageOfFile, stage)));
    await record(tx, { action: "FILES_REREAD_ASKED", details: { stage, files: affectedRows } });
    return { files: affectedRows };
  });
}

export async function rebuildIndex(ctx: ActorContext): Promise<void> {
  requireAdministrator(ctx);
  await inTransaction(ctx, async (tx) => {
    await discardIndex(tx);
    await record(tx, { action: "INDEX_REBUILD_ASKED" });
  });
}
