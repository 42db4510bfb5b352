import { eq } from "drizzle-orm";
import { files } from "@/db/schema";
import type { TextState } from "@/domain/files/states";
import { type Context, inTransaction } from "@/server/guard/context";
import { slotOf } from "../index/descriptions";
import { hashText } from "../index/hash-text";
import { appendText } from "../index/kept-text";
import { addTerms } from "../index/write-postings";
import type { TextPart } from "../text/parts";
import { type PageClaim, passPage, releasePage } from "./page-queue";

function stateAfter(before: TextState, page: { hasText: boolean; isWhole: boolean }): TextState {
  const hasText = page.hasText || before === "indexed" || before === "partly-indexed";
  const isWhole = page.isWhole && (before === "indexed" || before === "no-text");
  if (hasText) return isWhole ? "indexed" : "partly-indexed";
  return before === "no-text" && !isWhole ? "unreadable" : before;
}

/** A page's text, its terms and the step to the next page commit together, so a crash neither loses nor doubles it. */
export async function keepPage(ctx: Context, claim: PageClaim, read: TextPart[] | "failed"): Promise<void> {
  const hasFailed = read === "failed";
  const { hashes, kept, isCut } = await hashText(ctx, hasFailed ? [] : read);
  await inTransaction(ctx, async (tx) => {
    const slot = await slotOf(tx, claim.documentId);
    const [file] = await tx.db.select().from(files).where(eq(files.id, claim.file.id)).for("update");
    // Meanwhile it was purged, or is to be read again, or the index is being rebuilt from the text as it was.
    if (!file || file.textState === "waiting" || slot === null) return releasePage(tx, claim);
    if (!(await passPage(tx, claim, { hasFailed }))) return;
    const textState = stateAfter(file.textState, { hasText: kept.length > 0, isWhole: !hasFailed && !isCut });
    await tx.db.update(files).set({ textState }).where(eq(files.id, file.id));
    if (kept.length > 0) await appendText(tx, file.id, kept);
    await addTerms(tx, slot, hashes);
  });
}
