import { z } from "zod";
import type { files } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { decryptColumn, decryptIfSound, encryptColumn } from "@/server/platform/crypto/column-cipher";
import { label } from "@/server/platform/text/fields";

export type FileRow = typeof files.$inferSelect;

export const fileName = label(255).refine((name) => !/[/\\]|^\.+$/.test(name), "validation.fileName");

export function sealFileName(ctx: Context, rowId: string, name: string): string {
  return encryptColumn(ctx.keys, { column: "files.name", rowId }, name);
}

export function summarizeFile(ctx: Context, { id, name, size, sha256 }: FileRow): FileSummary {
  return { id, name: decryptColumn(ctx.keys, { column: "files.name", rowId: id }, name), size, sha256 };
}

/** As `summarizeFile`, but a damaged name gives way to a stand-in, so that it spoils nothing beside it. */
export function describeFile(
  ctx: Context,
  { id, name, size, sha256 }: FileRow,
): FileSummary & { nameDamaged: boolean } {
  const opened = decryptIfSound(ctx, { column: "files.name", rowId: id }, name);
  return { id, name: opened ?? `damaged-name-${id.slice(-8)}`, size, sha256, nameDamaged: opened === undefined };
}

export const fileSummary = z.object({ id: z.string(), name: z.string(), size: z.number(), sha256: z.string() });

export type FileSummary = z.output<typeof fileSummary>;
