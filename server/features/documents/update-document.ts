import { isDeepStrictEqual } from "node:util";
import { eq } from "drizzle-orm";
import type { z } from "zod";
import { documentRecipients, documents, formerNumbers } from "@/db/schema";
import { sortKey } from "@/db/spelling";
import { describeAnew } from "@/server/features/search/index/descriptions";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { gainsNothing } from "@/server/guard/reach/authorize";
import { holdsOn } from "@/server/guard/reach/ways";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError, refuseDuplicate } from "@/server/platform/errors/app-error";
import { addRecipients } from "./filing";
import { type Document, lockDocument, refuseFrozenDocument } from "./find-document";
import { recordGains, recordLosses, refile } from "./readdressing";
import type { documentChanges } from "./schemas";
import { replaceTags } from "./tags";
import { refuseTakenNumber } from "./taken-number";
import { noteChanged } from "./unread";

type Changes = z.output<typeof documentChanges>;

/** In a transaction that holds the document, for a caller who may edit it. */
export async function applyChanges(
  ctx: ActorContext,
  old: Document,
  changes: Omit<Changes, "id" | "version">,
): Promise<{ version: number }> {
  const { id } = old;
  refuseFrozenDocument(old);
  const { facts, codes } = await refile(ctx, old, changes);
  // Only its own people can make a document internal, and nobody moves one to where they would hold more.
  if (!holdsOn(ctx.actor, "document.read", facts) || !gainsNothing(ctx.actor, old, facts)) {
    throw new AppError("EXCEEDS_OWN_RIGHTS", { denied: { entity: { type: "document", id }, documentId: id } });
  }
  const { number = old.number, title = old.title, type = old.type, date = old.date } = changes;
  const described = { number, title, type, date };
  const { contractId, originatorId, filedById, internal } = facts;
  const projectId = facts.projectId as number;
  const version = old.version + 1;
  // Twins that an earlier release let in can still be edited.
  if (number !== old.number || projectId !== old.projectId) await refuseTakenNumber(ctx, { projectId, number, id });
  await ctx.db
    .update(documents)
    .set({
      ...described,
      numberKey: sortKey(number),
      titleKey: sortKey(title),
      projectId,
      contractId,
      originatorId,
      filedById,
      internal,
      version,
    })
    .where(eq(documents.id, id))
    .catch(refuseDuplicate("number", number));
  if (number !== old.number) await ctx.db.insert(formerNumbers).ignore().values({ number: old.number, documentId: id });
  await ctx.db.delete(documentRecipients).where(eq(documentRecipients.documentId, id));
  await addRecipients(ctx, [{ id, recipientIds: facts.recipientIds }]);
  const tags = changes.tags ? await replaceTags(ctx, id, changes.tags) : old.tags;
  await describeAnew(ctx, id, { number, title, tags });

  const differing = Object.entries({ ...described, tags, ...codes }).filter(
    ([field, value]) => !isDeepStrictEqual(value, old[field as keyof Document]),
  );
  const details = {
    number,
    old: Object.fromEntries(differing.map(([field]) => [field, old[field as keyof Document]])),
    new: Object.fromEntries(differing),
  };
  if (differing.length > 0) await noteChanged(ctx, [id]);
  await recordLosses(ctx, old, facts);
  // The edit that ends an internal time holds that time's values, unless it changes nothing else.
  const isPrivate = facts.internal || (old.internal && differing.length > 1);
  await record(ctx, { action: "DOCUMENT_UPDATED", ...aboutDocument({ ...facts, id, internal: isPrivate }), details });
  await recordGains(ctx, old, { ...old, ...facts, number, title });
  return { version };
}

export function updateDocument(ctx: ActorContext, changes: Changes): Promise<{ version: number }> {
  return inTransaction(ctx, async (tx) => {
    const old = await lockDocument(tx, changes.id, "document.edit");
    if (old.version !== changes.version) throw new AppError("STALE_EDIT");
    return applyChanges(tx, old, changes);
  });
}
