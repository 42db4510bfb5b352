import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, sql } from "drizzle-orm";
import { files, fileTexts, textAttempts } from "@/db/schema";
import type { TextState } from "@/domain/files/states";
import { summarizeFile } from "@/server/features/file-store/file-name";
import { type Context, inTransaction } from "@/server/guard/context";
import { isDamaged } from "@/server/platform/crypto/damage";
import { extractFile } from "./extract/extract-file";
import { type Extraction, Extractor, nothingRead } from "./extract/extractor";
import { slotOf } from "./index/descriptions";
import { hashName, hashText } from "./index/hash-text";
import { appendText, loadText } from "./index/kept-text";
import { addTerms } from "./index/write-postings";
import { queueScans } from "./ocr/page-queue";
import { type Claim, claimFile, releaseClaim } from "./queue";

const MOST_ATTEMPTS = 3;
/** Starting an extractor costs as much as reading fifty letters, so the server's waits a while for the next file. */
const LINGER_MS = 3000;
const LOOK_EVERY_MS = 250;

function stateAfter({ parts, ending }: Extraction): TextState {
  if (ending === "complete") return parts.length > 0 ? "indexed" : "no-text";
  return parts.length > 0 ? "partly-indexed" : ending;
}

function unlessDamaged(error: unknown): undefined {
  if (!isDamaged(error)) throw error;
}

/** The terms, the file's state and what `alongside` writes commit together. */
async function settle(
  ctx: Context,
  { file, documentId }: Claim,
  outcome: { textState: TextState; hashes: number[]; alongside?(tx: Context): Promise<void> },
): Promise<void> {
  const ofName = await (async () => hashName(ctx, summarizeFile(ctx, file).name))().catch(unlessDamaged);
  await inTransaction(ctx, async (tx) => {
    const slot = await slotOf(tx, documentId);
    // The index has been emptied meanwhile, and the file's turn will come again.
    if (slot === null) return;
    // An administrator may have asked for the file itself to be read, while its kept text was being indexed.
    const isAsClaimed = and(eq(files.textState, "waiting"), sql`${files.keptState} <=> ${file.keptState}`);
    const [{ affectedRows: stillWaiting }] = await tx.db
      .update(files)
      .set({ textState: outcome.textState, keptState: null })
      .where(and(eq(files.id, file.id), isAsClaimed));
    await tx.db.delete(textAttempts).where(eq(textAttempts.fileId, file.id));
    if (!stillWaiting) return;
    await outcome.alongside?.(tx);
    await addTerms(tx, slot, [...outcome.hashes, ...(ofName ?? [])]);
  });
}

async function settleExtraction(ctx: Context, claim: Claim, extraction: Extraction): Promise<void> {
  const { hashes, kept, isCut } = await hashText(ctx, extraction.parts);
  const scans = extraction.scans.slice(0, ctx.settings.MAX_OCR_PAGES);
  const ending = isCut || scans.length < extraction.scans.length ? "too-large" : extraction.ending;
  await settle(ctx, claim, {
    textState: stateAfter({ ...extraction, ending }),
    hashes,
    async alongside(tx) {
      await tx.db.delete(fileTexts).where(eq(fileTexts.fileId, claim.file.id));
      if (kept.length > 0) await appendText(tx, claim.file.id, kept);
      await queueScans(tx, claim.file.id, scans);
    },
  });
}

async function indexFile(
  ctx: Context,
  claim: Claim,
  reading: { extractor: Extractor; stopped?: AbortSignal },
): Promise<void> {
  const { file, attempts } = claim;
  if (attempts > MOST_ATTEMPTS) return settleExtraction(ctx, claim, nothingRead("unreadable"));
  const kept = file.keptState && (await loadText(ctx, file).catch(unlessDamaged));
  if (file.keptState && kept) return settle(ctx, claim, { textState: file.keptState, ...(await hashText(ctx, kept)) });
  await settleExtraction(ctx, claim, await extractFile(ctx, file, reading));
}

/** Works through the queue, and leaves no extractor behind. */
export async function indexWaitingFiles(ctx: Context, stopped?: AbortSignal): Promise<void> {
  const extractor = new Extractor(ctx.settings);
  try {
    for (let lingerUntil = 0; !stopped?.aborted; ) {
      const claim = await claimFile(ctx);
      if (!claim) {
        if (!stopped || performance.now() > lingerUntil) return;
        await sleep(LOOK_EVERY_MS, undefined, { signal: stopped });
        continue;
      }
      try {
        await indexFile(ctx, claim, { extractor, stopped });
        lingerUntil = performance.now() + LINGER_MS;
      } catch (error) {
        if (stopped?.aborted) return await releaseClaim(ctx, claim);
        // The chore's pause keeps a fault of the machine from racing through the whole queue.
        return ctx.log.warn({ fileId: claim.file.id, attempts: claim.attempts, error }, "a file was not indexed");
      }
    }
  } finally {
    extractor.close();
  }
}
