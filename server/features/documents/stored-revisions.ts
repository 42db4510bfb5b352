import type { SQL } from "drizzle-orm";
import { and, eq, inArray, max, or, sql } from "drizzle-orm";
import { files, revisions } from "@/db/schema";
import type { FileRow } from "@/server/features/file-store/file-name";
import type { ActorContext, Context } from "@/server/guard/context";
import { seesDrafts } from "@/server/guard/reach/ownership";
import { preparedSelect } from "@/server/guard/rows/prepared";
import type { Document } from "./find-document";

export type RevisionRow = typeof revisions.$inferSelect;

export interface StoredRevision extends RevisionRow {
  files: FileRow[];
}

const selectFiles = preparedSelect((db) => {
  const among = (name: string): SQL => sql`${revisions.documentId} in (${sql.placeholder(name)})`;
  return db
    .select({ revision: revisions, file: files })
    .from(revisions)
    .innerJoin(files, eq(files.revisionId, revisions.id))
    .where(and(among("ids"), or(eq(files.draft, false), among("withDrafts"))))
    .orderBy(revisions.position, revisions.id, files.id);
});

/** By document, oldest first: those that exist for the caller, who may read these documents. */
export async function revisionsOf(
  ctx: ActorContext,
  readable: readonly Document[],
): Promise<Map<string, StoredRevision[]>> {
  const found = new Map(readable.map(({ id }): [string, StoredRevision[]] => [id, []]));
  if (readable.length === 0) return found;
  const withDrafts = readable.filter((document) => seesDrafts(ctx.actor, document)).map(({ id }) => id);
  const stored = await selectFiles(ctx.db, { ids: [...found.keys()], withDrafts: ["", ...withDrafts] });
  for (const { revision, file } of stored) {
    const history = found.get(revision.documentId) ?? [];
    if (history.at(-1)?.id !== revision.id) history.push({ ...revision, files: [] });
    history.at(-1)?.files.push(file);
  }
  return found;
}

export async function revisionsOfOne(ctx: ActorContext, document: Document): Promise<StoredRevision[]> {
  return (await revisionsOf(ctx, [document])).get(document.id) ?? [];
}

export function withoutWithdrawn(history: readonly StoredRevision[]): StoredRevision[] {
  return history
    .filter(({ standing }) => standing)
    .map((revision) => ({ ...revision, files: revision.files.filter(({ withdrawnAt }) => !withdrawnAt) }));
}

/** What counts as issued. The last is the current revision. */
export function released(history: readonly StoredRevision[]): StoredRevision[] {
  return withoutWithdrawn(history).filter(({ draft }) => !draft);
}

/** For an audit record, which may hold no file's name. */
export function digestsOf(history: readonly StoredRevision[]): { id: string; revision: string; sha256: string }[] {
  return history.flatMap(({ label, files }) => files.map(({ id, sha256 }) => ({ id, revision: label, sha256 })));
}

const selectLabelled = preparedSelect((db) => {
  const named = and(
    eq(revisions.documentId, sql.placeholder("documentId")),
    eq(revisions.label, sql.placeholder("label")),
  );
  return db
    .select()
    .from(revisions)
    .where(and(named, eq(revisions.standing, true)));
});

/** A withdrawn revision has given its label up. It checks nothing itself. */
export async function findLabelled(ctx: Context, documentId: string, label: string): Promise<RevisionRow | undefined> {
  return (await selectLabelled(ctx.db, { documentId, label }))[0];
}

/** One that comes last in each of these documents, in a transaction that holds them. */
export async function nextPosition(ctx: Context, documentIds: string[]): Promise<number> {
  const [last] = await ctx.db
    .select({ position: max(revisions.position) })
    .from(revisions)
    .where(inArray(revisions.documentId, documentIds));
  return (last?.position ?? 0) + 1;
}
