import { eq, lte } from "drizzle-orm";
import { uploads } from "@/db/schema";
import { discardLooseFile, looseFilesOf } from "@/server/features/file-store/loose-files";
import type { Context } from "@/server/guard/context";

const KEEP_MS = 24 * 3_600_000;

/** Counted anew whenever bytes arrive. */
export const nextExpiry = (ctx: Context): Date => new Date(ctx.now().getTime() + KEEP_MS);

export async function discardRuns(ctx: Context, uploadId: string, except: string[] = []): Promise<void> {
  for (const storedName of await looseFilesOf(ctx, uploadId))
    if (!except.includes(storedName)) await discardLooseFile(ctx, storedName);
}

/** The row goes first, so that no upload outlives its bytes. What a crash then leaves is swept as any loose file. */
export async function endUpload(ctx: Context, id: string): Promise<void> {
  const runs = await looseFilesOf(ctx, id);
  await ctx.db.delete(uploads).where(eq(uploads.id, id));
  for (const storedName of runs) await discardLooseFile(ctx, storedName);
}

export async function sweepUploads(ctx: Context): Promise<void> {
  const due = await ctx.db.select({ id: uploads.id }).from(uploads).where(lte(uploads.expiresAt, ctx.now()));
  for (const { id } of due) await endUpload(ctx, id);
}
