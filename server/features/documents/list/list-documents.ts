import { and, eq, gte, inArray, isNotNull, isNull, lte, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { contracts, documents, documentTags, organizations, projects } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { documentFilter } from "@/server/guard/reach/filters";
import { holdsOn } from "@/server/guard/reach/ways";
import { type Page, readPage } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { type Document, loadDocuments } from "../find-document";
import type { documentQuery } from "../schemas";
import type { Order, Position } from "./order";
import { type PageQuery, pageIds } from "./page-ids";
import { searchPage } from "./search-page";

type Query = z.output<typeof documentQuery>;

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

function described({ type, originator, tag, from, to }: Query): SQL | undefined {
  return and(
    type ? eq(documents.type, type) : undefined,
    originator
      ? eq(documents.originatorId, sql`(select id from ${organizations} where code = ${originator})`)
      : undefined,
    tag ? inArray(documents.id, sql`(select document_id from ${documentTags} where tag = ${tag})`) : undefined,
    from ? gte(documents.date, from) : undefined,
    to ? lte(documents.date, to) : undefined,
  );
}

function inTrashOrNot(ctx: ActorContext, { trashed }: Query): SQL | undefined {
  if (!trashed) return isNull(documents.trashedAt);
  return and(isNotNull(documents.trashedAt), isNotNull(documents.kept), documentFilter(ctx.actor, "document.delete"));
}

export async function listDocuments(ctx: ActorContext, input: Query): Promise<Page<Document>> {
  const { query, sort } = input;
  const order: Order = {
    sort,
    descending: input.order ? input.order === "desc" : sort === "created" || sort === "date",
  };
  const wanted = and(await inPlace(ctx, input), described(input), inTrashOrNot(ctx, input));
  return readPage(ctx, input, {
    key: z.tuple([z.string().nullable(), id]),
    async rows(after, limit) {
      const page: PageQuery = { permission: "document.read", wanted, order, after, limit };
      const ids = await (query ? searchPage(ctx, query, page) : pageIds(ctx, page));
      const loaded = new Map(
        (await loadDocuments(ctx, inArray(documents.id, ids))).map((document) => [document.id, document]),
      );
      // Checked again, because a document may have moved between the two queries.
      return ids
        .flatMap((each) => loaded.get(each) ?? [])
        .filter((document) => holdsOn(ctx.actor, "document.read", document));
    },
    keyOf: (document): Position => [sort === "created" ? null : document[sort], document.id],
  });
}
