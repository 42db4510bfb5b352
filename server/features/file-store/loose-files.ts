import { and, eq, gt, inArray, isNull, lt, type SQL } from "drizzle-orm";
import { files, looseFiles } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { isStoredName } from "@/server/platform/storage/storage";

// A stored file is named either here or in `files`, at every moment. So a crash leaves nothing that
// the sweep cannot find, and the sweep can remove nothing that a document holds.

/** Well over the two minutes of silence after which a connection is dropped. */
const KEEP_MS = 5 * 60_000;

/** As `keepUntil`: its bytes are being removed, so nobody can keep or claim it any more. */
const DOOMED = new Date(0);

const keepUntil = (ctx: Context): Date => new Date(ctx.now().getTime() + KEEP_MS);
const named = (storedName: string): ReturnType<typeof eq> => eq(looseFiles.storedName, storedName);
const stillWhole = (storedNames: string[]): SQL | undefined =>
  and(inArray(looseFiles.storedName, storedNames), gt(looseFiles.keepUntil, DOOMED));

export async function noteLooseFile(ctx: Context, storedName: string, uploadId?: string): Promise<void> {
  await ctx.db.insert(looseFiles).values({ storedName, keepUntil: keepUntil(ctx), uploadId });
}

export async function noteLooseFiles(ctx: Context, storedNames: string[]): Promise<void> {
  await ctx.db.insert(looseFiles).values(storedNames.map((storedName) => ({ storedName, keepUntil: keepUntil(ctx) })));
}

export async function looseFilesOf(ctx: Context, uploadId: string): Promise<string[]> {
  const rows = await ctx.db.select().from(looseFiles).where(eq(looseFiles.uploadId, uploadId));
  return rows.map((row) => row.storedName);
}

/** False if the sweep came first. */
export async function keepLooseFile(ctx: Context, ...storedNames: string[]): Promise<boolean> {
  const [{ affectedRows }] = await ctx.db
    .update(looseFiles)
    .set({ keepUntil: keepUntil(ctx) })
    .where(stillWhole(storedNames));
  return affectedRows === storedNames.length;
}

/** Takes the file over, in the caller's transaction. False if someone else has. */
export async function claimLooseFile(ctx: Context, ...storedNames: string[]): Promise<boolean> {
  const [{ affectedRows }] = await ctx.db.delete(looseFiles).where(stillWhole(storedNames));
  return affectedRows === storedNames.length;
}

/** No lock is held while the store is waited for. If that fails, the row stays for the sweep. */
export async function discardLooseFile(ctx: Context, storedName: string): Promise<void> {
  const [{ affectedRows }] = await ctx.db
    .update(looseFiles)
    .set({ keepUntil: DOOMED, uploadId: null, chargedTo: null, reserved: null })
    .where(named(storedName));
  if (affectedRows === 0) return;
  // A forged row here must not have Bollard destroy what a document holds.
  const isHeld = (await ctx.db.$count(files, eq(files.storedName, storedName))) > 0;
  if (isStoredName(storedName) && !isHeld) await ctx.storage.remove(storedName);
  await ctx.db.delete(looseFiles).where(named(storedName));
}

export async function sweepLooseFiles(ctx: Context): Promise<void> {
  const due = await ctx.db
    .select()
    .from(looseFiles)
    .where(and(isNull(looseFiles.uploadId), lt(looseFiles.keepUntil, ctx.now())));
  for (const { storedName } of due) await discardLooseFile(ctx, storedName);
}
