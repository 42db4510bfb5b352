import { and, sql } from "drizzle-orm";
import { documents } from "@/db/schema";
import { matching } from "@/server/features/search/conditions";
import { findCandidates } from "@/server/features/search/find-candidates";
import { termHasher } from "@/server/features/search/index/term-hash";
import { wordsOf } from "@/server/features/search/text/fold";
import { timedReader, tooBroad } from "@/server/features/search/timed-reader";
import type { ActorContext } from "@/server/guard/context";
import { documentFilter } from "@/server/guard/reach/filters";
import { type PageQuery, pageInReach, pageOfStretches } from "./page-ids";

/** Half of what MariaDB accepts by default. */
const MOST_STATEMENT_BYTES = 2 ** 23;

/**
 * The ids of one page of matches. Few candidates are fetched and sorted. With many, it is quicker to walk the
 * caller's documents in order until the page is full. The two cost the same at about √(page × documents).
 */
export async function searchPage(ctx: ActorContext, query: string, page: PageQuery): Promise<string[]> {
  const words = wordsOf(query);
  const hash = await termHasher(ctx);
  // One snapshot, or a document that got its slot between two statements would be missed.
  return ctx.db.transaction(
    async (db) => {
      const tx = { ...ctx, db };
      const read = timedReader(tx);
      const candidates = await findCandidates(read, hash, words);
      const few = candidates.possible.list(Math.sqrt(page.limit * candidates.slots) / 2);
      const { where, bytes } = matching(ctx.actor, candidates, few);
      // Each stretch repeats the condition.
      const mostStretches = Math.floor(MOST_STATEMENT_BYTES / bytes);
      if (mostStretches === 0) throw tooBroad(ctx);
      const narrowed = { ...page, wanted: and(where, page.wanted) };
      const bySlot = {
        from: sql`${documents} force index (document_search_slot)`,
        id: documents.id,
        where: documentFilter(ctx.actor, page.permission),
      };
      const rows = await read<{ id: string }>(
        few ? pageOfStretches([bySlot], narrowed) : await pageInReach(tx, narrowed, mostStretches),
      );
      return rows.map(({ id }) => id);
    },
    { isolationLevel: "repeatable read" },
  );
}
