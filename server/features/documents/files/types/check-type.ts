import { contentTypes, formats, HEAD_BYTES } from "@/domain/files/formats";
import { AppError } from "@/server/platform/errors/app-error";
import type { Settings } from "@/server/platform/settings/load-settings";
import { contentsOf } from "./content";

type TypeSettings = Pick<Settings, "ACCEPTED_FILE_TYPES">;

/** In lower case and without its dot; empty if there is none. Windows drops dots and spaces at the end of a name. */
function extensionOf(name: string): string {
  return /\.([\w-]{1,16})[. ]*$/.exec(name)?.[1]?.toLowerCase() ?? "";
}

/** The part of the check that needs no byte of the file. */
export function checkFileName({ ACCEPTED_FILE_TYPES: accepted }: TypeSettings, name: string): void {
  const extension = extensionOf(name);
  if (accepted.everything || accepted.extensions.has(extension)) return;
  throw new AppError(extension ? "FILE_TYPE_NOT_ACCEPTED" : "FILE_TYPE_MISSING", {
    field: "name",
    values: { extension, accepted: accepted.listed },
  });
}

/** The media type of an accepted file. `head` is its first HEAD_BYTES, or all of a shorter one. */
export async function checkFileType(settings: TypeSettings, name: string, head: Buffer): Promise<string> {
  checkFileName(settings, name);
  const extension = extensionOf(name);
  const contents = contentsOf(head.subarray(0, HEAD_BYTES));
  const readable = formats.get(extension);
  const mediaType = contents.map((content) => readable?.[content]).find(Boolean);
  if (mediaType) return mediaType;

  const [content] = contents;
  // Of an extension that the operator added, all that can be known is that it should not hide a program.
  if (settings.ACCEPTED_FILE_TYPES.everything || (!readable && content !== "program")) return contentTypes[content];
  if (content === "empty") throw new AppError("FILE_EMPTY", { values: { extension } });
  throw new AppError("FILE_CONTENT_MISMATCH", { values: { extension, content } });
}
