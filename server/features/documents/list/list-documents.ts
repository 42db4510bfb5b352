import { and, eq, gte, inArray, isNotNull, isNull, lte, notInArray, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { contracts, documentRecipients, documents, documentTags, organizations, projects } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { documentFilter } from "@/server/guard/reach/filters";
import { holdsOn } from "@/server/guard/reach/ways";
import { loadChosen } from "@/server/guard/rows/load-chosen";
import { cursorOf, type Page, pageAskedFor } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { type Document, loadByIds } from "../find-document";
import type { documentQuery } from "../schemas";
import { isUnreadBy } from "../unread";
import { type Match, matchOf, recordSnippets } from "./matches";
import type { Order } from "./order";
import { positionOf } from "./order";
import { countMatches, searchDocuments } from "./search-documents";
import { countOfStretches, idsOfPage, stretchesInReach } from "./stretches";

type Query = z.output<typeof documentQuery> & { documents?: string[] };
export type Listed = Document & { unread: boolean; match?: Match };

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
  const unread = input.unread === undefined ? undefined : sql`${isUnreadBy(ctx.actor.id)} = ${input.unread}`;
  return and(await inPlace(ctx, input), described(input), inTrashOrNot(ctx, input), unread);
}

/** In the order of `ids`. Reach is checked again, because a document may have moved since they were chosen. */
export async function loadListed(ctx: ActorContext, ids: string[]): Promise<Listed[]> {
  const places = new Map(ids.map((each, place) => [each, place]));
  return (await loadByIds(ctx, ids, ctx.actor.id))
    .filter((document) => holdsOn(ctx.actor, "document.read", document))
    .sort((a, b) => (places.get(a.id) ?? 0) - (places.get(b.id) ?? 0));
}

const cursorKey = z.tuple([z.string().nullable(), id]);

/** `withMatches` is for a list that a person reads. An export has no use for snippets, and so leaves no record of any. */
export async function listDocuments(
  ctx: ActorContext,
  input: Query,
  { withMatches = false } = {},
): Promise<Page<Listed>> {
  const { query } = input;
  const sort = input.sort === "relevance" && !query ? "created" : input.sort;
  const order: Order = {
    sort,
    descending: input.order ? input.order === "desc" : sort !== "number" && sort !== "title",
  };
  const wanted = await wantedBy(ctx, input);
  const { after, limit } = pageAskedFor(ctx, input, cursorKey);
  if (!query) {
    const stretches = await stretchesInReach(ctx);
    function choose(most: number, without: string[]): Promise<string[]> {
      const page = { wanted: and(wanted, notInArray(documents.id, without)), order, after, limit: most };
      return idsOfPage((statement) => selectRows(ctx, statement), stretches, page);
    }
    const rows = await loadChosen(limit + 1, choose, (ids) => loadListed(ctx, ids));
    const items = rows.slice(0, limit);
    const last = rows.length > limit && items.at(-1);
    return { items, nextCursor: last ? cursorOf(positionOf(order, last)) : null };
  }
  const contents = withMatches ? "shown" : "needed";
  const found = await searchDocuments(ctx, query, wanted, { order, after, limit: limit + 1, contents });
  const hits = new Map(found.hits.slice(0, limit).map((hit) => [hit.id, hit]));
  const items = (await loadListed(ctx, [...hits.keys()])).map((document) => {
    const hit = withMatches && hits.get(document.id);
    return hit ? Object.assign(document, { match: matchOf(ctx, found.query, document, hit) }) : document;
  });
  await recordSnippets(ctx, items);
  const last = (found.isCut || found.hits.length > limit) && [...hits.values()].at(-1);
  return { items, nextCursor: last ? cursorOf(last.position) : null };
}

export async function countDocuments(ctx: ActorContext, input: Query): Promise<{ count: number; atLeast?: true }> {
  const wanted = await wantedBy(ctx, input);
  if (input.query) return countMatches(ctx, input.query, wanted);
  const [row] = await selectRows<{ count: number }>(ctx, countOfStretches(await stretchesInReach(ctx), wanted));
  return { count: row?.count ?? 0 };
}

async function selectRows<Row>(ctx: ActorContext, statement: SQL): Promise<Row[]> {
  return (await ctx.db.execute(statement))[0] as unknown as Row[];
}
