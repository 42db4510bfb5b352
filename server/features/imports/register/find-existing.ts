import { and, eq, inArray } from "drizzle-orm";
import { documents } from "@/db/schema";
import { type Document, loadDocuments } from "@/server/features/documents/find-document";
import { revisionsOf, type StoredRevision } from "@/server/features/documents/stored-revisions";
import type { ActorContext } from "@/server/guard/context";
import { holdsOn } from "@/server/guard/reach/ways";
import { collationKeys, type KeyOf } from "./collation";
import type { ListedDocument } from "./group-rows";

export interface Existing {
  document: Document;
  revisions: StoredRevision[];
  keyOf: KeyOf;
}

/**
 * Only documents that the caller may read. The number of any other passes for free, and is refused when it
 * is written, as it would be by hand. Otherwise one preview could test a whole list of a competitor's numbers.
 */
export async function findExisting(
  ctx: ActorContext,
  projectId: number,
  listed: readonly ListedDocument[],
): Promise<Map<ListedDocument, Existing>> {
  const numbers = listed.map(({ number }) => number);
  const all = await loadDocuments(ctx, and(eq(documents.projectId, projectId), inArray(documents.number, numbers)));
  const inReach = all.filter((document) => holdsOn(ctx.actor, "document.read", document));
  if (inReach.length === 0) return new Map();
  const histories = await revisionsOf(ctx, inReach);
  const keyOf = await collationKeys(ctx, [
    ...numbers,
    ...inReach.map(({ number }) => number),
    ...listed.flatMap(({ revisions }) => revisions.map(({ revision }) => revision)),
    ...[...histories.values()].flat().map(({ label }) => label),
  ]);
  const byNumber = new Map(inReach.map((document) => [keyOf(document.number), document]));
  const found = new Map<ListedDocument, Existing>();
  for (const each of listed) {
    const document = byNumber.get(keyOf(each.number));
    if (document) found.set(each, { document, revisions: histories.get(document.id) ?? [], keyOf });
  }
  return found;
}
