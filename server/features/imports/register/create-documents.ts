import type { Created, NewDocument } from "@/domain/imports/carry-out";
import { insertDocument } from "@/server/features/documents/create-document";
import { requireOwnImport } from "@/server/features/documents/own-import";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { recordRefusal } from "@/server/guard/record/record";
import { reportFailure } from "@/server/guard/record/report-failure";
import { type AppError, isAppError } from "@/server/platform/errors/app-error";
import { describeFailure } from "@/server/platform/errors/describe";
import { filingFinder } from "./may-import";

/** A fault of one row, as opposed to one of the server, after which no row would fare better. */
export function isRefusal(error: unknown): error is AppError {
  return isAppError(error) && error.status < 500;
}

/** One transaction for all. A refusal comes before a document's first write, so it leaves the others whole. */
export async function createDocuments(
  ctx: ActorContext,
  inputs: readonly NewDocument[],
  importId?: string,
): Promise<Created[]> {
  const results = await inTransaction(ctx, async (tx) => {
    if (importId) await requireOwnImport(tx, importId);
    const findFiling = filingFinder(tx);
    const made: (string | AppError)[] = [];
    for (const input of inputs) {
      try {
        made.push(await insertDocument(tx, { ...input, importId }, await findFiling(input)));
      } catch (error) {
        if (!isRefusal(error)) throw error;
        made.push(error);
      }
    }
    return made;
  });
  const refusals = results.filter((result) => typeof result !== "string").filter(({ details }) => details.denied);
  const ofOwnPlace = refusals.filter(({ details }) => details.denied?.scope);
  for (const refusal of ofOwnPlace) await reportFailure(ctx, "import register", refusal);
  const rows = refusals.length - ofOwnPlace.length;
  if (rows > 0) {
    const scope = { organizationId: ctx.actor.organizationId };
    await recordRefusal(ctx, { action: "ACCESS_DENIED", scope, details: { operation: "import register", rows } });
  }
  return results.map((result) =>
    typeof result === "string" ? { id: result } : { cause: describeFailure(result, ctx.request).message },
  );
}
