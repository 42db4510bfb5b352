import { and, desc, eq, inArray, isNull, lt, lte, ne, or, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { auditLogs, documents } from "@/db/schema";
import type { User } from "@/server/guard/actor";
import type { ActorContext } from "@/server/guard/context";
import { auditFilter } from "@/server/guard/reach/audit-readers";
import { documentFilter } from "@/server/guard/reach/filters";
import { type Page, type PageRequest, readPage } from "@/server/platform/limits/paging";
import { instant, isoTime } from "@/server/platform/text/fields";

/** Far more than a list's page, since each part of an export is recorded. */
export const MOST_EVENTS = 5000;

/** An audit record without its entity and details, which speak of other people and of documents as they then were. */
export const event = z.object({
  time: isoTime,
  action: z.string(),
  /** Done to the account by someone else, whose address and browser are not told. */
  byAnother: z.boolean(),
  ipAddress: z.string().nullable(),
  userAgent: z.string().nullable(),
  /** Only while the caller may read it. */
  document: z.object({ id: z.string(), number: z.string() }).nullable(),
});

type Entry = Pick<
  typeof auditLogs.$inferSelect,
  "id" | "time" | "action" | "userId" | "ipAddress" | "userAgent" | "documentId"
>;
type Position = [time: string, id: number];

/** An administrator gets what they could read in the log. So does the user of refusals, which can tell that a hidden thing exists. */
function readable({ actor }: ActorContext, user: User): SQL | undefined {
  return or(actor.id === user.id ? ne(auditLogs.action, "ACCESS_DENIED") : undefined, auditFilter(actor));
}

async function entriesOf(ctx: ActorContext, user: User, after: Position | undefined, limit: number): Promise<Entry[]> {
  const { id, time, action, userId, ipAddress, userAgent, documentId, username, entityId, entityType } = auditLogs;
  const older = after && and(lte(time, new Date(after[0])), or(lt(time, new Date(after[0])), lt(id, after[1])));
  const along = (forceIndex: string, where: SQL | undefined): Promise<Entry[]> =>
    ctx.db
      .select({ id, time, action, userId, ipAddress, userAgent, documentId })
      .from(auditLogs, { forceIndex })
      .where(and(where, older, readable(ctx, user)))
      .orderBy(desc(time), desc(id))
      .limit(limit);
  const byUser = await along("audit_username", eq(username, user.username));
  const aboutAccount = await along(
    "audit_entity",
    and(eq(entityId, user.id), eq(entityType, "user"), sql`not ${username} <=> ${user.username}`),
  );
  return [...byUser, ...aboutAccount]
    .sort((a, b) => b.time.getTime() - a.time.getTime() || b.id - a.id)
    .slice(0, limit);
}

/** What the user did, and what was done to their account, newest first. */
export async function activityOf(
  ctx: ActorContext,
  user: User,
  { cursor, limit = MOST_EVENTS }: PageRequest,
): Promise<Page<z.input<typeof event>>> {
  const { items, nextCursor } = await readPage(
    { settings: { ...ctx.settings, MAX_PAGE_ROWS: MOST_EVENTS } },
    { cursor, limit },
    {
      key: z.tuple([instant, z.int()]),
      rows: (after, most) => entriesOf(ctx, user, after, most),
      keyOf: (entry: Entry): Position => [entry.time.toISOString(), entry.id],
    },
  );
  const named = inArray(documents.id, [...new Set(items.flatMap(({ documentId }) => documentId ?? []))]);
  const seen = await ctx.db
    .select({ id: documents.id, number: documents.number })
    .from(documents)
    .where(
      and(named, isNull(documents.trashedAt), eq(documents.kept, true), documentFilter(ctx.actor, "document.read")),
    );
  const byId = new Map(seen.map((document) => [document.id, document]));
  return {
    nextCursor,
    items: items.map((entry) => {
      const byAnother = entry.userId !== null && entry.userId !== user.id;
      const document = byId.get(entry.documentId ?? "") ?? null;
      return { ...entry, byAnother, document, ...(byAnother && { ipAddress: null, userAgent: null }) };
    }),
  };
}
