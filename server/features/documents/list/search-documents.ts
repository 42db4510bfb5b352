import { and, desc, eq, inArray, notInArray, or, type SQL, sql } from "drizzle-orm";
import { documents, files, revisions } from "@/db/schema";
import { looksLike, sortKey } from "@/db/spelling";
import type { Permission } from "@/domain/permissions";
import { description, matching, type Pass, possibleIn } from "@/server/features/search/conditions";
import { type Confirming, confirm, type SeenFile, type Subject, type Verdict } from "@/server/features/search/confirm";
import { type Candidates, findCandidates } from "@/server/features/search/find-candidates";
import { termHasher } from "@/server/features/search/index/term-hash";
import { parseQuery, type Sought, withoutLooseEnds } from "@/server/features/search/query/parse-query";
import { type Reader, timedReader, tooBroad } from "@/server/features/search/timed-reader";
import type { ActorContext } from "@/server/guard/context";
import { documentFilter } from "@/server/guard/reach/filters";
import { openFileFilter, seenFileFilter } from "@/server/guard/reach/ownership";
import { holdsOn, waysToDocuments } from "@/server/guard/reach/ways";
import { AppError } from "@/server/platform/errors/app-error";
import { type Document, loadByIds } from "../find-document";
import { type Order, type Position, positionOf } from "./order";
import { countOfStretches, idsOfPage, type Stretch, stretchesInReach } from "./stretches";

/** Half of what MariaDB accepts by default. */
const MOST_STATEMENT_BYTES = 2 ** 23;
const MOST_CANDIDATES_AT_ONCE = 250;
/** A count walks on to the end, so it is worth fetching far more candidates than a page would. */
const COUNTED_AS_ROWS = 5000;
/** A match in a file is counted by reading it. */
const MOST_COUNTED_IN_FILES = 500;

const NEWEST_FIRST: Order = { sort: "created", descending: true };
/** A rank depends on the document alone, so nothing out of the caller's reach can move it. */
const RANKS = ["number", "description", "name", "contents"] as const;

interface Search {
  ctx: ActorContext;
  read: Reader;
  query: Sought[];
  candidates: Candidates;
  wanted: SQL | undefined;
}

interface Selection {
  stretches: Stretch[];
  wanted: SQL | undefined;
}

export interface Hit extends Verdict {
  id: string;
  position: Position;
}

/** One snapshot, or a document that got its slot between two statements would be missed. */
async function withSearch<T>(
  outer: ActorContext,
  typed: string,
  wanted: SQL | undefined,
  work: (search: Search) => Promise<T>,
): Promise<T> {
  const [hash, query] = [await termHasher(outer), parseQuery(typed)];
  const opensAny = waysToDocuments(outer.actor, "document.download").length > 0;
  return outer.db.transaction(
    async (db) => {
      const ctx = { ...outer, db };
      const read = timedReader(ctx);
      const candidates = await findCandidates(
        read,
        hash,
        query,
        opensAny ? ["description", "name", "contents"] : ["description", "name"],
      );
      return work({ ctx, read, query, candidates, wanted });
    },
    { isolationLevel: "repeatable read" },
  );
}

function fetched({ actor }: ActorContext, index: SQL): Stretch[] {
  return [
    {
      from: sql`${documents} force index (${index})`,
      id: documents.id,
      where: documentFilter(actor, "document.read"),
    },
  ];
}

/**
 * Few candidates are fetched and sorted. With many, it is quicker to walk the caller's documents in order until `rows`
 * are found. The two cost the same at about √(rows × documents).
 */
async function select({ ctx, candidates, wanted }: Search, pass: Pass, rows: number, more?: SQL): Promise<Selection> {
  const possible = possibleIn(pass, candidates);
  const few = possible.list(Math.sqrt(rows * candidates.slots) / 2);
  if (few?.length === 0 && pass !== "description" && pass !== "any") return { stretches: [], wanted };
  const { where, bytes } = matching(ctx.actor, pass, candidates.words, possible, few);
  // Each stretch repeats the condition.
  const mostStretches = Math.floor(MOST_STATEMENT_BYTES / bytes);
  if (mostStretches === 0) throw tooBroad(ctx);
  const stretches = few ? fetched(ctx, sql`document_search_slot`) : await stretchesInReach(ctx, mostStretches);
  return { stretches, wanted: and(where, wanted, more) };
}

type Loaded = Subject & Parameters<typeof positionOf>[1];

/** An organization's grant reaches documents through rows that SQL's filter does not check: recipients, and owners. */
async function trulyHeld(ctx: ActorContext, ids: string[]): Promise<(permission: Permission, id: string) => boolean> {
  const ways = waysToDocuments(ctx.actor, "document.read").concat(waysToDocuments(ctx.actor, "document.download"));
  if (!ways.some(({ via }) => via === "organization")) return () => true;
  const loaded = new Map((await loadByIds(ctx, ids)).map((each) => [each.id, each]));
  return (permission, id) => loaded.has(id) && holdsOn(ctx.actor, permission, loaded.get(id) as Document);
}

async function loadSubjects(ctx: ActorContext, ids: string[]): Promise<Loaded[]> {
  const { db, actor } = ctx;
  const holds = await trulyHeld(ctx, ids);
  const { id, number, title, date, updatedAt } = documents;
  const mayOpen = and(
    documentFilter(actor, "document.download"),
    openFileFilter(actor),
    inArray(files.scanState, ["unscanned", "clean"]),
  );
  const rows = await db
    .select({
      document: { id, number, title, date, updatedAt, description },
      file: { id: files.id, name: files.name, textState: files.textState },
      mayOpen: sql`(${mayOpen}) is true`.mapWith(Boolean),
    })
    .from(documents)
    .leftJoin(revisions, eq(revisions.documentId, id))
    .leftJoin(files, and(eq(files.revisionId, revisions.id), seenFileFilter(actor)))
    .where(sql`${id} in (${sql.param(ids)})`)
    // The current revision first.
    .orderBy(
      sql`${files.withdrawnAt} is not null`,
      files.draft,
      desc(revisions.position),
      desc(revisions.id),
      files.id,
    );
  const loaded = new Map<string, Loaded>();
  for (const { document, file, mayOpen } of rows) {
    if (!holds("document.read", document.id)) continue;
    const subject = loaded.get(document.id) ?? { ...document, files: [] as SeenFile[] };
    if (file) subject.files.push({ ...file, mayOpen: mayOpen && holds("document.download", document.id) });
    loaded.set(document.id, subject);
  }
  return ids.flatMap((each) => loaded.get(each) ?? []);
}

interface Walk {
  order: Order;
  after: Position | undefined;
  limit: number;
  contents: Confirming["contents"];
  /** Only hits of this rank count. */
  by?: Verdict["by"];
}

/** Candidates in order, until `limit` of them have been confirmed. */
async function* walk({ ctx, read, query }: Search, { stretches, wanted }: Selection, how: Walk): AsyncGenerator<Hit> {
  const { order, contents, by } = how;
  let { after, limit: left } = how;
  // A false row gives no position to go on from.
  const absent: string[] = [];
  for (let spare = 0; left > 0 && stretches.length > 0; spare = 2 * spare + 10) {
    const limit = Math.min(left + spare, MOST_CANDIDATES_AT_ONCE);
    const page = { wanted: and(wanted, notInArray(documents.id, absent)), order, after, limit };
    const ids = await idsOfPage(read, stretches, page);
    const subjects = ids.length > 0 ? await loadSubjects(ctx, ids) : [];
    absent.push(...ids.filter((id) => !subjects.some((subject) => subject.id === id)));
    const verdicts = await confirm(ctx, subjects, { read, query, contents });
    for (const [index, subject] of subjects.entries()) {
      const verdict = verdicts[index];
      after = positionOf(order, subject);
      if (verdict && (!by || verdict.by === by) && left-- > 0) yield { ...verdict, id: subject.id, position: after };
    }
    if (ids.length < limit) return;
  }
}

async function numbered(read: Reader, typed: string): Promise<string[]> {
  const each = [...new Set([typed, withoutLooseEnds(typed)])].map((number) =>
    and(eq(documents.numberKey, sortKey(number)), looksLike(documents.number, number)),
  );
  const rows = await read<{ id: string }>(
    sql`select id from ${documents} force index (document_in_number_order) where ${or(...each)}`,
  );
  return rows.map(({ id }) => id);
}

/** A position is the rank, and the id within it. */
async function* walkByRank(search: Search, typed: string, { after, limit, contents }: Walk): AsyncGenerator<Hit> {
  const exact = await numbered(search.read, typed);
  const first = Math.max((RANKS as readonly unknown[]).indexOf(after?.[0]), 0);
  let left = limit;
  for (const rank of RANKS.slice(first)) {
    const selection =
      rank === "number"
        ? {
            stretches: exact.length > 0 ? fetched(search.ctx, sql`primary`) : [],
            wanted: and(inArray(documents.id, exact), search.wanted),
          }
        : await select(search, rank, left, notInArray(documents.id, exact));
    const from = rank === after?.[0] ? after : undefined;
    const by = rank === "number" ? undefined : rank;
    for await (const hit of walk(search, selection, { order: NEWEST_FIRST, after: from, limit: left, contents, by })) {
      yield { ...hit, position: [rank, hit.id] };
      if (--left === 0) return;
    }
  }
}

/** Where time runs out after some hits, it returns those, and `isCut` says that there may be more. */
export function searchDocuments(
  ctx: ActorContext,
  typed: string,
  wanted: SQL | undefined,
  how: Walk,
): Promise<{ hits: Hit[]; isCut: boolean; query: Sought[] }> {
  return withSearch(ctx, typed, wanted, async (search) => {
    const found = { hits: [] as Hit[], isCut: false, query: search.query };
    try {
      const hits =
        how.order.sort === "relevance"
          ? walkByRank(search, typed, how)
          : walk(search, await select(search, "any", how.limit), how);
      for await (const hit of hits) found.hits.push(hit);
      return found;
    } catch (error) {
      if (found.hits.length === 0 || !(error instanceof AppError && error.reason === "SEARCH_TOO_BROAD")) throw error;
      return { ...found, isCut: true };
    }
  });
}

export function countMatches(
  ctx: ActorContext,
  typed: string,
  wanted: SQL | undefined,
): Promise<{ count: number; atLeast?: true }> {
  return withSearch(ctx, typed, wanted, async (search) => {
    const described = await select(search, "description", COUNTED_AS_ROWS);
    const [{ count } = { count: 0 }] = await search.read<{ count: number }>(
      countOfStretches(described.stretches, described.wanted),
    );
    const how: Walk = { order: NEWEST_FIRST, after: undefined, limit: MOST_COUNTED_IN_FILES + 1, contents: "needed" };
    let inFiles = 0;
    for await (const _ of walk(search, await select(search, "files", how.limit), how)) inFiles++;
    return inFiles > MOST_COUNTED_IN_FILES
      ? { count: count + MOST_COUNTED_IN_FILES, atLeast: true }
      : { count: count + inFiles };
  });
}
