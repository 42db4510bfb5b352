import { buffer } from "node:stream/consumers";
import { eq } from "drizzle-orm";
import { files } from "@/db/schema";
import { HEAD_BYTES } from "@/domain/files/formats";
import { describeFile, sealFileName } from "@/server/features/file-store/file-name";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { lockDocument } from "../find-document";
import { aboutFile, type FoundFile, findFile } from "./find-file";
import { readPlaintext } from "./read-file";
import { checkFileName, checkFileType } from "./types/check-type";

async function findDamaged(ctx: ActorContext, id: string): Promise<FoundFile> {
  const file = await findFile(ctx, id, "document.edit");
  // Others rely on what a file was called when they saw it.
  if (!describeFile(ctx, file.row).nameDamaged) throw new AppError("NAME_NOT_DAMAGED");
  return file;
}

/** The new name must suit the content, as an upload's must. It is a repair, so neither an archive nor a transmittal stops it. */
export async function replaceDamagedName(ctx: ActorContext, { id, name }: { id: string; name: string }): Promise<void> {
  const found = await findDamaged(ctx, id);
  checkFileName(ctx.settings, name);
  const head = await buffer(readPlaintext(ctx, found, { start: 0, end: Math.min(found.row.size, HEAD_BYTES) }));
  const mediaType = await checkFileType(ctx.settings, name, head);
  await inTransaction(ctx, async (tx) => {
    await lockDocument(tx, found.document.id, "document.edit");
    const file = await findDamaged(tx, id);
    await tx.db
      .update(files)
      // It is read again, so that a search finds the new name.
      .set({ name: sealFileName(tx, id, name), mediaType, textState: "waiting", keptState: null })
      .where(eq(files.id, id));
    await record(tx, { action: "FILE_NAME_REPLACED", ...aboutFile(file, { sha256: file.row.sha256 }) });
  });
}
