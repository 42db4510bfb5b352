import { and, eq, sql } from "drizzle-orm";
import { searchPostings } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { blockOf, packSlots } from "./slots";

export type Posting = typeof searchPostings.$inferInsert;

const ROWS_AT_ONCE = 2000;

/** A posting holds either one slot, which may be there already, or only new ones. */
export async function addPostings(ctx: Context, postings: Posting[]): Promise<void> {
  // Every writer locks rows in the order of the key, so none can deadlock another.
  postings.sort((a, b) => a.block - b.block || a.term - b.term);
  for (let start = 0; start < postings.length; start += ROWS_AT_ONCE) {
    // Only numbers and hex digits. As parameters they would take several times as long to build.
    const rows = postings
      .slice(start, start + ROWS_AT_ONCE)
      .map(({ block, term, slots }) => `(${block},${term},x'${slots.toString("hex")}')`);
    await ctx.db.execute(sql`insert into ${searchPostings} (block, term, slots) values ${sql.raw(rows.join())}
      on duplicate key update slots = if(instr(slots, values(slots)), slots, concat(slots, values(slots)))`);
  }
}

export function addTerms(ctx: Context, slot: number, hashes: Iterable<number>): Promise<void> {
  const place = { block: blockOf(slot), slots: packSlots([slot]) };
  return addPostings(
    ctx,
    Array.from(hashes, (term) => ({ ...place, term })),
  );
}

/** MariaDB's stack holds this many nested calls with room to spare. */
const REPLACED_AT_ONCE = 100;

/** Each statement reads a whole block, so it takes many slots out at once. */
export async function removeSlots(ctx: Context, slots: readonly number[]): Promise<void> {
  for (const block of [...new Set(slots.map(blockOf))].sort((a, b) => a - b)) {
    const inBlock = eq(searchPostings.block, block);
    const own = slots.filter((slot) => blockOf(slot) === block);
    while (own.length > 0) {
      const without = own
        .splice(0, REPLACED_AT_ONCE)
        .reduce((inner, slot) => sql`replace(${inner}, ${packSlots([slot])}, '')`, sql`slots`);
      await ctx.db
        .update(searchPostings)
        .set({ slots: without })
        .where(and(inBlock, sql`length(${without}) < length(slots)`));
    }
    await ctx.db.delete(searchPostings).where(and(inBlock, sql`length(slots) = 0`));
  }
}
