import type { SQL, SQLWrapper } from "drizzle-orm";
import { and, count, eq, isNotNull, isNull, lt, lte, notInArray, or, sql } from "drizzle-orm";
import { z } from "zod";
import { transmittalRecipients, transmittals } from "@/db/schema";
import { timedReader } from "@/server/features/search/timed-reader";
import { holdsAnywhere } from "@/server/guard/actor";
import type { ActorContext } from "@/server/guard/context";
import { aroundFilter, draftFilter, transmittalFilter } from "@/server/guard/reach/transmittals";
import { loadChosen } from "@/server/guard/rows/load-chosen";
import type { Page } from "@/server/platform/limits/paging";
import { pageInput, readPage } from "@/server/platform/limits/paging";
import { id, instant } from "@/server/platform/text/fields";
import { loadReadable } from "./find-transmittal";
import { matchingTransmittals } from "./search-transmittals";
import type { TransmittalSummary } from "./summary";
import { summarize, today } from "./summary";

export const transmittalQuery = z.strictObject({
  ...pageInput,
  /** `all` is whatever has been issued that the caller may see. */
  box: z.enum(["in", "out", "drafts", "all"]),
  query: z.string().trim().normalize("NFC").max(200).optional(),
  /** An answer is still due: ours in the inbox, and anyone's elsewhere. */
  awaiting: z.boolean().optional(),
  overdue: z.boolean().optional(),
  /** In the inbox: nobody of ours has opened it. */
  unopened: z.boolean().optional(),
});

export const inboxCounts = z.object({ unopened: z.number(), awaiting: z.number(), overdue: z.number() });

type Query = z.output<typeof transmittalQuery>;
const recipients = transmittalRecipients;
const inbox = sql`${recipients} straight_join ${transmittals} on ${transmittals.id} = ${recipients.transmittalId}`;

/** A search for something rare reads the table through sooner than it would look up each row of a long inbox. */
const inboxByTable = sql`${transmittals} use index () straight_join ${recipients} use index (primary) on ${transmittals.id} = ${recipients.transmittalId}`;
/** How far a search walks a box from its newest before it looks whether it has enough. For a common word the first is enough. */
const STAGES = [1000, 5000, 25_000, undefined];
/** Some likely ones turn out not to match. */
const SPARE = 5;

function inInbox({ actor }: ActorContext): SQL | undefined {
  return and(
    eq(recipients.organizationId, actor.organizationId ?? 0),
    isNotNull(recipients.issuedAt),
    aroundFilter(actor, "document.read"),
  );
}

const isUnopened = and(isNull(recipients.firstOpenedAt), isNull(recipients.recalledAt));

/** Each box is walked along the index that holds it in order. */
function boxOf(
  ctx: ActorContext,
  { box, awaiting, overdue, unopened }: Query,
): { from: SQLWrapper; time: SQLWrapper; id: SQLWrapper; where: SQL | undefined } {
  const { actor } = ctx;
  const isLate = overdue ? lt(transmittals.respondBy, today(ctx)) : undefined;
  const isDue = awaiting || overdue ? eq(recipients.awaiting, true) : undefined;
  if (box === "in" && actor.organizationId !== null)
    return {
      from: inbox,
      time: recipients.issuedAt,
      id: recipients.transmittalId,
      where: and(inInbox(ctx), isDue, isLate, unopened ? isUnopened : undefined),
    };
  const anyDue =
    isDue &&
    sql`exists (select 1 from ${recipients} where ${recipients.transmittalId} = ${transmittals.id} and ${isDue})`;
  const sent =
    box === "out" && actor.organizationId !== null ? eq(transmittals.senderId, actor.organizationId) : undefined;
  const where =
    box === "drafts" ? draftFilter(actor) : and(transmittalFilter(actor, "document.read"), sent, anyDue, isLate);
  return { from: transmittals, time: transmittals.datedAt, id: transmittals.id, where };
}

export function listTransmittals(
  ctx: ActorContext,
  query: Query,
): Promise<Page<TransmittalSummary & { datedAt: Date }>> {
  return readPage(ctx, query, {
    key: z.tuple([instant, id]),
    async rows(after, limit) {
      if (!holdsAnywhere(ctx.actor, "document.read")) return [];
      const read = timedReader(ctx);
      const { from, time, id, where } = boxOf(ctx, query);
      const older = after && and(lte(time, new Date(after[0])), or(lt(time, new Date(after[0])), lt(id, after[1])));
      const walk = (more: SQL | undefined, most: number, source = from): SQL =>
        sql`select ${id} as id, ${time} as time from ${source} where ${and(where, older, more)} order by ${time} desc, ${id} desc limit ${most}`;
      const idsOf = async (statement: SQL): Promise<string[]> =>
        (await read<{ id: string }>(statement)).map((row) => row.id);
      async function search(typed: string, more: SQL, limit: number): Promise<string[]> {
        const { likely, confirmed } = await matchingTransmittals(ctx, read, typed);
        const found: string[] = [];
        let unwalked: SQL | undefined;
        for (const depth of STAGES) {
          const [edge] = depth ? await read<{ time: string }>(sql`${walk(undefined, 1)} offset ${depth}`) : [];
          const stage = and(unwalked, edge && sql`${time} >= ${edge.time}`, likely, more);
          const rest = await idsOf(
            walk(stage, Number.MAX_SAFE_INTEGER, !depth && from === inbox ? inboxByTable : from),
          );
          while (rest.length > 0 && found.length < limit)
            found.push(...(await confirmed(rest.splice(0, limit - found.length + SPARE))));
          if (!edge || found.length >= limit) break;
          unwalked = sql`${time} < ${edge.time}`;
        }
        return found.slice(0, limit);
      }
      function choose(most: number, without: string[]): Promise<string[]> {
        const more = notInArray(transmittals.id, without);
        return query.query ? search(query.query, more, most) : idsOf(walk(more, most));
      }
      return (await loadChosen(limit, choose, (ids) => loadReadable(ctx, ids))).map((each) => summarize(ctx, each));
    },
    keyOf: (row): [string, string] => [row.datedAt.toISOString(), row.id],
  });
}

/** The menu shows no more, and counting on would cost every page a walk of a neglected inbox. */
const MOST_COUNTED = 1000;

export async function countInbox(ctx: ActorContext): Promise<z.input<typeof inboxCounts>> {
  async function countOf(...conditions: (SQL | undefined)[]): Promise<number> {
    const [row] = await ctx.db
      .select({ rows: count() })
      .from(sql`(select 1 from ${inbox} where ${and(inInbox(ctx), ...conditions)} limit ${MOST_COUNTED}) as some_rows`);
    return row?.rows ?? 0;
  }
  const isDue = eq(recipients.awaiting, true);
  return {
    unopened: await countOf(isUnopened),
    awaiting: await countOf(isDue),
    overdue: await countOf(isDue, lt(transmittals.respondBy, today(ctx))),
  };
}
