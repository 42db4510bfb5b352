import { decryptStored } from "@/server/features/file-store/read-stored";
import type { StoredFile } from "@/server/features/file-store/store-file";
import type { Context } from "@/server/guard/context";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import type { Destination } from "../destination";
import { scanStream, type Verdict } from "./clamd";

export type Scan = Exclude<Verdict, { state: "infected" }> | { state: "unscanned" };

/**
 * Scans a file that is stored but not yet attached, and throws on a match. Read back from storage, it takes
 * clamd's time only for as long as the scan does, however slowly it arrived.
 */
export async function scanUpload(ctx: Context, { document, draft }: Destination, stored: StoredFile): Promise<Scan> {
  const { CLAMD_URL, CLAMD_TIMEOUT_SECONDS } = ctx.settings;
  if (!CLAMD_URL) return { state: "unscanned" };
  const deadline = AbortSignal.timeout(CLAMD_TIMEOUT_SECONDS * 1000);
  const verdict = await scanStream(CLAMD_URL, decryptStored(ctx, stored), deadline);
  if (verdict.state === "held") ctx.log.warn({ requestId: ctx.request.id, ...verdict }, "clamd gave no verdict");
  if (verdict.state !== "infected") return verdict;
  const { signature } = verdict;
  const details = { number: document.number, signature, size: stored.size, sha256: stored.sha256 };
  await record(ctx, { action: "VIRUS_FOUND", ...aboutDocument(document, { draft }), details });
  throw new AppError("VIRUS_FOUND", { values: { signature } });
}
