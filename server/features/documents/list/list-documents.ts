import { and, eq, gte, inArray, isNotNull, isNull, lte, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { contracts, documentRecipients, documents, documentTags, organizations, projects } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { documentFilter } from "@/server/guard/reach/filters";
import { holdsOn } from "@/server/guard/reach/ways";
import { type Page, readPage } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { type Document, loadDocuments } from "../find-document";
import type { documentQuery } from "../schemas";
import { isUnread, unreadAmong } from "../unread";
import type { Order } from "./order";
import { positionOf } from "./order";
import { selectInReach } from "./select-in-reach";
import { countOfStretches, pageOfStretches } from "./stretches";

type Query = z.output<typeof documentQuery> & { documents?: string[] };
export type Listed = Document & { unread: boolean };

/** Ids, not a subquery, so that MariaDB can choose the place's index. An unknown place holds nothing. */
async function inPlace(ctx: ActorContext, { project, contract }: Query): Promise<SQL | undefined> {
  const named = project ? eq(projects.code, project) : undefined;
  if (contract) {
    const found = await ctx.db
      .select({ id: contracts.id })
      .from(contracts)
      .innerJoin(projects, eq(projects.id, contracts.projectId))
      .where(and(named, eq(contracts.code, contract)));
    return inArray(
      documents.contractId,
      found.map((row) => row.id),
    );
  }
  if (!named) return undefined;
  const [found] = await ctx.db.select({ id: projects.id }).from(projects).where(named);
  return eq(documents.projectId, found?.id ?? 0);
}

function described({ type, originator, recipient, tag, from, to, documents: ticked }: Query): SQL | undefined {
  return and(
    type ? eq(documents.type, type) : undefined,
    originator
      ? eq(documents.originatorId, sql`(select id from ${organizations} where code = ${originator})`)
      : undefined,
    recipient
      ? inArray(
          documents.id,
          sql`(select document_id from ${documentRecipients} where organization_id = (select id from ${organizations} where code = ${recipient}))`,
        )
      : undefined,
    ticked && inArray(documents.id, ticked),
    tag ? inArray(documents.id, sql`(select document_id from ${documentTags} where tag = ${tag})`) : undefined,
    from ? gte(documents.date, from) : undefined,
    to ? lte(documents.date, to) : undefined,
  );
}

function inTrashOrNot(ctx: ActorContext, { trashed }: Query): SQL | undefined {
  if (!trashed) return isNull(documents.trashedAt);
  return and(isNotNull(documents.trashedAt), isNotNull(documents.kept), documentFilter(ctx.actor, "document.delete"));
}

async function wantedBy(ctx: ActorContext, input: Query): Promise<SQL | undefined> {
  const unread = input.unread === undefined ? undefined : sql`${isUnread(ctx)} = ${input.unread}`;
  return and(await inPlace(ctx, input), described(input), inTrashOrNot(ctx, input), unread);
}

/** In the order of `ids`. Reach is checked again, because a document may have moved since they were chosen. */
export async function loadListed(ctx: ActorContext, ids: string[]): Promise<Listed[]> {
  const [loaded, unread] = [await loadDocuments(ctx, inArray(documents.id, ids)), await unreadAmong(ctx, ids)];
  return loaded
    .filter((document) => holdsOn(ctx.actor, "document.read", document))
    .map((document) => ({ ...document, unread: unread.has(document.id) }))
    .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

export async function listDocuments(ctx: ActorContext, input: Query): Promise<Page<Listed>> {
  const { query, sort } = input;
  const order: Order = {
    sort,
    descending: input.order ? input.order === "desc" : sort !== "number" && sort !== "title",
  };
  const wanted = await wantedBy(ctx, input);
  return readPage(ctx, input, {
    key: z.tuple([z.string().nullable(), id]),
    async rows(after, limit) {
      const page = await selectInReach<{ id: string }>(ctx, query, limit, (stretches, matches) =>
        pageOfStretches(stretches, { wanted: and(matches, wanted), order, after, limit }),
      );
      return loadListed(
        ctx,
        page.map((row) => row.id),
      );
    },
    keyOf: (document) => positionOf(order, document),
  });
}

/** A count walks on to the end, so it is worth fetching far more candidates than a page would. */
const COUNTED_AS_ROWS = 5000;

export async function countDocuments(ctx: ActorContext, input: Query): Promise<{ count: number }> {
  const wanted = await wantedBy(ctx, input);
  const [row] = await selectInReach<{ count: number }>(ctx, input.query, COUNTED_AS_ROWS, (stretches, matches) =>
    countOfStretches(stretches, and(matches, wanted)),
  );
  return { count: row?.count ?? 0 };
}
