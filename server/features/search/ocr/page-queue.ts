import { randomUUID } from "node:crypto";
import { and, desc, eq, isNotNull, lte, type SQL, sql } from "drizzle-orm";
import { files, ocrJobs, revisions } from "@/db/schema";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { Context } from "@/server/guard/context";
import type { Scan } from "../extract/messages";

export type OcrJob = typeof ocrJobs.$inferSelect;

/** The right to read a file's next page. */
export interface PageClaim {
  job: OcrJob & { claim: string };
  file: FileRow;
  documentId: string;
  scan: Scan;
}

/** How long a page stays with a process that has crashed. */
const LEASE_MS = 30_000;
const PAUSES_MS = [30_000, 1_800_000];
const FIRST_PAGES = 8;

/**
 * A file steps back after its first pages, and again whenever their count has doubled. So a letter passes a long scan,
 * and two long scans do not take turns page by page.
 */
function priorityAt(done: number, pages: number): number | null {
  if (done >= pages) return null;
  return done < FIRST_PAGES ? 0 : -1 - Math.floor(Math.log2(done / FIRST_PAGES));
}

/** In the transaction that replaces the file's text. A page that is being read for the old text loses its claim. */
export async function queueScans(ctx: Context, fileId: string, scans: Scan[]): Promise<void> {
  await ctx.db.delete(ocrJobs).where(eq(ocrJobs.fileId, fileId));
  if (scans.length > 0)
    await ctx.db.insert(ocrJobs).values({ fileId, scans, pages: scans.length, priority: 0, dueAt: ctx.now() });
}

const leaseEnd = (ctx: Context): Date => new Date(ctx.now().getTime() + LEASE_MS);

const isHeld = ({ job }: PageClaim): SQL | undefined =>
  and(eq(ocrJobs.fileId, job.fileId), eq(ocrJobs.claim, job.claim));

/** Among equals the newest file goes first, so that today's letter does not wait for the archive. */
export async function nextJob(ctx: Context): Promise<OcrJob | undefined> {
  const [job] = await ctx.db
    .select()
    .from(ocrJobs, { forceIndex: "ocr_job_priority" })
    .where(
      and(
        isNotNull(ocrJobs.priority),
        lte(ocrJobs.dueAt, ctx.now()),
        sql`(select ${files.textState} from ${files} where ${files.id} = ${ocrJobs.fileId}) <> 'waiting'`,
      ),
    )
    .orderBy(desc(ocrJobs.priority), desc(ocrJobs.fileId))
    .limit(1);
  return job;
}

/** The attempt is counted before the page is opened, so it counts even if the page brings down the whole server. */
export async function claimPage(ctx: Context): Promise<PageClaim | undefined> {
  for (let job = await nextJob(ctx); job; job = await nextJob(ctx)) {
    const taken = { claim: randomUUID(), attempts: job.attempts + 1, dueAt: leaseEnd(ctx) };
    const [{ affectedRows }] = await ctx.db
      .update(ocrJobs)
      .set(taken)
      .where(and(eq(ocrJobs.fileId, job.fileId), eq(ocrJobs.done, job.done), eq(ocrJobs.dueAt, job.dueAt)));
    const [found] = await ctx.db
      .select({ file: files, documentId: revisions.documentId })
      .from(files)
      .innerJoin(revisions, eq(revisions.id, files.revisionId))
      .where(eq(files.id, job.fileId));
    if (affectedRows && found)
      return { ...found, job: { ...job, ...taken }, scan: (job.scans as Scan[])[job.done] as Scan };
  }
}

/** Renews the claim for as long as `work` takes. */
export async function whileHolding<T>(ctx: Context, claim: PageClaim, work: () => Promise<T>): Promise<T> {
  // If this fails, another process may read the page too, and only one of the two will keep it.
  const renew = (): unknown =>
    ctx.db
      .update(ocrJobs)
      .set({ dueAt: leaseEnd(ctx) })
      .where(isHeld(claim))
      .catch(() => {});
  const timer = setInterval(renew, LEASE_MS / 3);
  return work().finally(() => clearInterval(timer));
}

/** For a page that was interrupted through no fault of its own. */
export async function releasePage(ctx: Context, claim: PageClaim): Promise<void> {
  await ctx.db
    .update(ocrJobs)
    .set({ claim: null, attempts: claim.job.attempts - 1, dueAt: ctx.now() })
    .where(isHeld(claim));
}

/** For a page that met a fault, which may be the store's and pass. */
export async function postponePage(ctx: Context, claim: PageClaim): Promise<void> {
  const dueAt = new Date(ctx.now().getTime() + (PAUSES_MS[claim.job.attempts - 1] ?? 0));
  await ctx.db.update(ocrJobs).set({ claim: null, dueAt }).where(isHeld(claim));
}

/** In the transaction that keeps the page's text. False if the claim was lost. */
export async function passPage(
  ctx: Context,
  claim: PageClaim,
  { hasFailed }: { hasFailed: boolean },
): Promise<boolean> {
  const { done, failed, pages } = claim.job;
  const progress = { done: done + 1, failed: failed + Number(hasFailed), priority: priorityAt(done + 1, pages) };
  const [{ affectedRows }] = await ctx.db
    .update(ocrJobs)
    .set({ ...progress, claim: null, attempts: 0, dueAt: ctx.now() })
    .where(isHeld(claim));
  return affectedRows === 1;
}
