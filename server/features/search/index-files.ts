import { setImmediate as letOthersRun } from "node:timers/promises";
import { and, eq } from "drizzle-orm";
import { files, textAttempts } from "@/db/schema";
import type { TextState } from "@/domain/files/states";
import { type Context, inTransaction } from "@/server/guard/context";
import { extractFile } from "./extract/extract-file";
import { type Extraction, Extractor } from "./extract/extractor";
import { slotOf } from "./index/descriptions";
import { keepFileTerms } from "./index/file-terms";
import { termHasher } from "./index/term-hash";
import { addTerms } from "./index/write-postings";
import { type Claim, claimFile, releaseClaim } from "./queue";

const MOST_ATTEMPTS = 3;
const HASHES_AT_ONCE = 1000;

function stateAfter({ terms, ending }: Extraction): TextState {
  if (ending === "complete") return terms.length > 0 ? "indexed" : "no-text";
  return terms.length > 0 ? "partly-indexed" : ending;
}

/** The terms and the file's state commit together. */
async function settle(ctx: Context, { file, documentId }: Claim, extraction: Extraction): Promise<void> {
  const hash = await termHasher(ctx);
  const hashes = new Set<number>();
  for (const [index, term] of extraction.terms.entries()) {
    hashes.add(hash("contents", term));
    if (index % HASHES_AT_ONCE === 0) await letOthersRun();
  }
  await inTransaction(ctx, async (tx) => {
    const slot = await slotOf(tx, documentId);
    // The index has been emptied meanwhile, and the file's turn will come again.
    if (slot === null) return;
    const [{ affectedRows: stillWaiting }] = await tx.db
      .update(files)
      .set({ textState: stateAfter(extraction) })
      .where(and(eq(files.id, file.id), eq(files.textState, "waiting")));
    await tx.db.delete(textAttempts).where(eq(textAttempts.fileId, file.id));
    if (!stillWaiting) return;
    await addTerms(tx, slot, hashes);
    await keepFileTerms(tx, file.id, hashes);
  });
}

/** Works through the queue, and leaves no extractor behind. */
export async function indexWaitingFiles(ctx: Context, stopped?: AbortSignal): Promise<void> {
  const extractor = new Extractor(ctx.settings);
  try {
    while (!stopped?.aborted) {
      const claim = await claimFile(ctx);
      if (!claim) return;
      try {
        const extraction: Extraction =
          claim.attempts > MOST_ATTEMPTS
            ? { terms: [], ending: "unreadable" }
            : await extractFile(ctx, claim.file, { extractor, stopped });
        await settle(ctx, claim, extraction);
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
