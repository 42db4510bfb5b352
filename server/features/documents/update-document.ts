import { isDeepStrictEqual } from "node:util";
import { eq } from "drizzle-orm";
import type { z } from "zod";
import { documentRecipients, documents } from "@/db/schema";
import { describeAnew } from "@/server/features/search/index/descriptions";
import { type ActorContext, inTransaction } from "@/server/guard/context";
import { gainsNothing } from "@/server/guard/reach/authorize";
import { holdsOn } from "@/server/guard/reach/ways";
import { aboutDocument } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { addRecipients } from "./filing";
import { type Document, lockDocument, refuseFrozenDocument } from "./find-document";
import { recordGains, recordLosses, refile } from "./readdressing";
import type { documentChanges } from "./schemas";
import { replaceTags } from "./tags";
import { refuseTakenNumber } from "./taken-number";

type Changes = z.output<typeof documentChanges>;

export function updateDocument(ctx: ActorContext, changes: Changes): Promise<{ version: number }> {
  const { id } = changes;
  return inTransaction(ctx, async (tx) => {
    const old = await lockDocument(tx, id, "document.edit");
    if (old.version !== changes.version) throw new AppError("STALE_EDIT");
    refuseFrozenDocument(old);
    const { facts, codes } = await refile(tx, old, changes);
    // Only its own people can make a document internal, and nobody moves one to where they would hold more.
    if (!holdsOn(tx.actor, "document.read", facts) || !gainsNothing(tx.actor, old, facts)) {
      throw new AppError("EXCEEDS_OWN_RIGHTS", { denied: { entity: { type: "document", id }, documentId: id } });
    }
    const { number = old.number, title = old.title, type = old.type, date = old.date } = changes;
    const described = { number, title, type, date };
    const { contractId, originatorId, filedById, internal } = facts;
    const projectId = facts.projectId as number;
    const version = old.version + 1;
    await tx.db
      .update(documents)
      .set({ ...described, projectId, contractId, originatorId, filedById, internal, version })
      .where(eq(documents.id, id))
      .catch(refuseTakenNumber(tx, projectId, number));
    await tx.db.delete(documentRecipients).where(eq(documentRecipients.documentId, id));
    await addRecipients(tx, id, facts.recipientIds);
    const tags = changes.tags ? await replaceTags(tx, id, changes.tags) : old.tags;
    await describeAnew(tx, id, { number, title, tags });

    const differing = Object.entries({ ...described, tags, ...codes }).filter(
      ([field, value]) => !isDeepStrictEqual(value, old[field as keyof Document]),
    );
    const details = {
      number,
      old: Object.fromEntries(differing.map(([field]) => [field, old[field as keyof Document]])),
      new: Object.fromEntries(differing),
    };
    await recordLosses(tx, old, facts);
    await record(tx, { action: "DOCUMENT_UPDATED", ...aboutDocument({ ...facts, id }), details });
    await recordGains(tx, old, { ...old, ...facts, number, title });
    return { version };
  });
}
