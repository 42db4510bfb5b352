import { sql } from "drizzle-orm";
import { documents } from "@/db/schema";
import { sortKey } from "@/db/spelling";
import type { Created, NewDocument } from "@/domain/imports/carry-out";
import { insertDocument, insertDocuments, type ToInsert } from "@/server/features/documents/create-document";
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

/** Numbers that look alike have one sort key. So this says no more often than it must, but never yes wrongly. */
async function areAllFree(ctx: ActorContext, given: readonly ToInsert[]): Promise<boolean> {
  const wanted = JSON.stringify(given.map(({ input, filing }) => [filing.project.id, input.number]));
  const key = sql`${sortKey(sql`word`)} collate utf8mb4_uca1400_as_ci`;
  const [rows] =
    await ctx.db.execute(sql`select count(distinct project, ${key}) as numbers, count(${documents.id}) as holders
    from json_table(convert(${wanted} using utf8mb4), '$[*]' columns (project int path '$[0]',
      word varchar(120) character set utf8mb4 collate utf8mb4_uca1400_as_ci path '$[1]')) as wanted
    left join ${documents} force index (document_in_number_order)
      on ${documents.numberKey} = ${key} and ${documents.projectId} = project and ${documents.kept} is not null`);
  const [found] = rows as unknown as { numbers: number; holders: number }[];
  return found?.numbers === given.length && found.holders === 0;
}

/** One transaction for all. A refusal comes before a document's first write, so it leaves the others whole. */
export async function createDocuments(
  ctx: ActorContext,
  inputs: readonly NewDocument[],
  importId?: string,
): Promise<Created[]> {
  const results = await inTransaction(ctx, async (tx): Promise<(string | AppError)[]> => {
    if (importId) await requireOwnImport(tx, importId);
    const findFiling = filingFinder(tx);
    try {
      const given: ToInsert[] = [];
      for (const input of inputs) given.push({ input: { ...input, importId }, filing: await findFiling(input) });
      if (given.length > 0 && (await areAllFree(tx, given))) return await insertDocuments(tx, given);
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    // One by one, to tell which are refused.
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
