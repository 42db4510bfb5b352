import { HEAD_BYTES } from "@/domain/files/formats";
import { checkFileName, checkFileType } from "@/server/features/documents/files/types/check-type";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import type { FolderFile } from "./folder";

/** All that is asked of a file before anything is written. It runs once for each file that would be added. */
export async function checkFile(ctx: Context, name: string, file: FolderFile): Promise<void> {
  const limit = ctx.settings.MAX_FILE_BYTES;
  if (file.size > limit) throw new AppError("FILE_TOO_LARGE", { values: { limit, name } });
  // For a browser's folder only the names are at hand; the content is then checked as it arrives.
  const head = await file.head(HEAD_BYTES);
  if (head) await checkFileType(ctx.settings, name, head);
  else checkFileName(ctx.settings, name);
}
