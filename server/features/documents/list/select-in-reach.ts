import type { SQL } from "drizzle-orm";
import { sql } from "drizzle-orm";
import { documents } from "@/db/schema";
import { matching } from "@/server/features/search/conditions";
import { findCandidates } from "@/server/features/search/find-candidates";
import { termHasher } from "@/server/features/search/index/term-hash";
import { wordsOf } from "@/server/features/search/text/fold";
import { timedReader, tooBroad } from "@/server/features/search/timed-reader";
import type { ActorContext } from "@/server/guard/context";
import { documentFilter } from "@/server/guard/reach/filters";
import type { Stretch } from "./stretches";
import { stretchesInReach } from "./stretches";

/** Half of what MariaDB accepts by default. */
const MOST_STATEMENT_BYTES = 2 ** 23;

/** Makes the statement for the documents of these stretches that meet a further condition. */
type Statement = (stretches: Stretch[], matches?: SQL) => SQL;

/**
 * Runs a statement over the documents in reach that hold a query's words. Few candidates are fetched and sorted. With many,
 * it is quicker to walk the caller's documents in order until `wanted` rows are found. The two cost the same at about
 * √(wanted × documents).
 */
export async function selectInReach<Row>(
  ctx: ActorContext,
  query: string | undefined,
  wanted: number,
  statement: Statement,
): Promise<Row[]> {
  if (!query) return (await ctx.db.execute(statement(await stretchesInReach(ctx))))[0] as unknown as Row[];
  const hash = await termHasher(ctx);
  // One snapshot, or a document that got its slot between two statements would be missed.
  return ctx.db.transaction(
    async (db) => {
      const tx = { ...ctx, db };
      const read = timedReader(tx);
      const candidates = await findCandidates(read, hash, wordsOf(query));
      const few = candidates.possible.list(Math.sqrt(wanted * candidates.slots) / 2);
      const { where, bytes } = matching(ctx.actor, candidates, few);
      // Each stretch repeats the condition.
      const mostStretches = Math.floor(MOST_STATEMENT_BYTES / bytes);
      if (mostStretches === 0) throw tooBroad(ctx);
      const bySlot = {
        from: sql`${documents} force index (document_search_slot)`,
        id: documents.id,
        where: documentFilter(ctx.actor, "document.read"),
      };
      return read<Row>(statement(few ? [bySlot] : await stretchesInReach(tx, mostStretches), where));
    },
    { isolationLevel: "repeatable read" },
  );
}
