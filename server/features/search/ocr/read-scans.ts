import type { Context } from "@/server/guard/context";
import { isDamaged } from "@/server/platform/crypto/damage";
import { partsOf, type TextPart } from "../text/parts";
import { obtainTesseract } from "./availability";
import type { Tesseract } from "./find-tesseract";
import { keepPage } from "./keep-page";
import { PageDrawer } from "./page-drawer";
import { claimPage, nextJob, type PageClaim, postponePage, releasePage, whileHolding } from "./page-queue";
import { recognise } from "./recognise";

const MOST_ATTEMPTS = 3;

async function readPage(
  { settings }: Context,
  { job, file, scan }: PageClaim,
  { tesseract, drawer, stopped }: { tesseract: Tesseract; drawer: PageDrawer; stopped?: AbortSignal },
): Promise<TextPart[] | "failed"> {
  if (job.attempts > MOST_ATTEMPTS) return "failed";
  const drawn = await drawer.draw(file, scan, stopped).catch((error) => {
    if (!isDamaged(error)) throw error;
    return "failed" as const;
  });
  if (drawn === "blank") return [];
  if (drawn === "failed") return drawn;
  const text = await recognise(tesseract, drawn, { settings, stopped });
  return text === undefined ? "failed" : partsOf(text, { page: scan.page, within: drawn.within });
}

/** Works through the pages that wait for OCR, one at a time, and leaves no process behind. */
export async function readScans(ctx: Context, stopped?: AbortSignal): Promise<void> {
  const tesseract = ctx.settings.OCR && (await nextJob(ctx)) && (await obtainTesseract(ctx, stopped));
  if (!tesseract) return;
  const drawer = new PageDrawer(ctx);
  try {
    while (!stopped?.aborted) {
      const claim = await claimPage(ctx);
      if (!claim) return;
      const about = { fileId: claim.file.id, page: claim.scan.page, attempts: claim.job.attempts };
      try {
        const read = await whileHolding(ctx, claim, () => readPage(ctx, claim, { tesseract, drawer, stopped }));
        if (read === "failed") ctx.log.warn(about, "OCR gave up on a page");
        await keepPage(ctx, claim, read);
      } catch (error) {
        if (stopped?.aborted) return await releasePage(ctx, claim);
        await postponePage(ctx, claim);
        // The chore's pause keeps a fault of the machine from racing through the whole queue.
        return ctx.log.warn({ ...about, error }, "a page was not read by OCR");
      }
    }
  } finally {
    drawer.close();
  }
}
