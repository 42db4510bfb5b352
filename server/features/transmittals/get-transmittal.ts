import { and, eq, exists, inArray, or, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/mysql-core";
import { z } from "zod";
import { documents, revisions, transmittalItems, transmittals, users } from "@/db/schema";
import { EVERYWHERE } from "@/domain/place";
import { loadDocuments } from "@/server/features/documents/find-document";
import { noteOpened } from "@/server/features/documents/sent";
import { answerCodesOf } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { actsForSender, holdsOnTransmittal, transmittalFilter } from "@/server/guard/reach/transmittals";
import { holdsAt, holdsOn } from "@/server/guard/reach/ways";
import { aboutTransmittal } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { isoTime } from "@/server/platform/text/fields";
import { answersTo, givenAnswer } from "./answers";
import { asItWouldGo } from "./drafts";
import { findTransmittal, ownPart, readManifest } from "./find-transmittal";
import { hashOf, manifest } from "./manifest";
import { mayRespond } from "./respond";
import { mayRecall } from "./retract";
import { recipientSummary, summarize, transmittalSummary } from "./summary";

const item = manifest.shape.items.element;

export const transmittalDetail = transmittalSummary.extend({
  remarks: z.string().nullable(),
  inReplyTo: z.string().nullable(),
  /** None for a draft. */
  manifestHash: z.string().nullable(),
  cancelledAt: isoTime.nullable(),
  cancelledBecause: z.string().nullable(),
  /** `acknowledgedBy` is a name, for the sender and for that recipient. */
  recipients: z.array(recipientSummary.extend({ acknowledgedBy: z.string().nullable() })),
  /** `inRegister`: the caller can also read the document as it is now. */
  items: z.array(item.extend({ superseded: z.boolean(), inRegister: z.boolean(), answers: z.array(givenAnswer) })),
  answerCodes: z.array(z.string()),
  /** What the caller may do with it. */
  may: z.object({
    manage: z.boolean(),
    download: z.boolean(),
    acknowledge: z.boolean(),
    answer: z.boolean(),
    recall: z.boolean(),
  }),
});

/** The documents of which the caller may know a later revision: from the register, or from another transmittal. */
async function supersededIn(ctx: ActorContext, id: string, inRegister: string[]): Promise<string[]> {
  const [own, other] = [alias(transmittalItems, "this_item"), alias(transmittalItems, "other_item")];
  const later = alias(revisions, "later");
  const wasSent = ctx.db
    .select({ id: other.transmittalId })
    .from(other)
    .innerJoin(transmittals, eq(transmittals.id, other.transmittalId))
    .where(and(eq(other.revisionId, later.id), transmittalFilter(ctx.actor, "document.read")));
  const rows = await ctx.db
    .selectDistinct({ id: own.documentId })
    .from(own)
    .innerJoin(revisions, eq(revisions.id, own.revisionId))
    .innerJoin(
      later,
      and(
        eq(later.documentId, own.documentId),
        sql`(${later.position}, ${later.id}) > (${revisions.position}, ${revisions.id})`,
      ),
    )
    .where(
      and(
        eq(own.transmittalId, id),
        eq(revisions.draft, false),
        eq(later.draft, false),
        eq(later.standing, true),
        or(inArray(own.documentId, inRegister), exists(wasSent)),
      ),
    );
  return rows.map((row) => row.id);
}

export async function getTransmittal(ctx: ActorContext, id: string): Promise<z.input<typeof transmittalDetail>> {
  const { actor } = ctx;
  const transmittal = await inTransaction(ctx, async (tx) => {
    const found = await findTransmittal(tx, id);
    if (found.state === "draft") return found;
    await record(tx, {
      action: "TRANSMITTAL_VIEWED",
      ...aboutTransmittal(found, [actor.organizationId]),
      details: { number: found.number },
    });
    const own = ownPart(tx, found);
    // Looking at the notice of a recall is not opening what was sent.
    if (!own || own.firstOpenedAt || own.recalledAt) return found;
    await noteOpened(tx, id);
    return findTransmittal(tx, id);
  });
  const sent = transmittal.state === "draft" ? await asItWouldGo(ctx, id) : await readManifest(ctx, id);
  const live = await loadDocuments(
    ctx,
    inArray(
      documents.id,
      sent.items.map(({ documentId }) => documentId),
    ),
  );
  const inRegister = live
    .filter((document) => holdsOn(actor, "document.read", document))
    .map((document) => document.id);
  const superseded = await supersededIn(ctx, id, inRegister);
  const answers = await answersTo(ctx, [id]);
  const signers = await ctx.db
    .select({ id: users.id, name: users.name })
    .from(users)
    .where(
      inArray(
        users.id,
        transmittal.recipients.flatMap(({ acknowledgedBy }) => acknowledgedBy ?? []),
      ),
    );
  const knowsAll = actor.organizationId === transmittal.senderId || holdsAt(actor, "document.read", EVERYWHERE);
  const own = ownPart(ctx, transmittal);
  const responds = mayRespond(ctx, transmittal);
  const summary = summarize(ctx, transmittal);
  return {
    ...summary,
    to: sent.to,
    cc: sent.cc,
    remarks: sent.remarks,
    inReplyTo: sent.inReplyTo,
    manifestHash: sent.number ? hashOf(sent) : null,
    recipients: summary.recipients.map((recipient) => ({
      ...recipient,
      acknowledgedBy:
        ((knowsAll || recipient.organizationId === own?.organizationId) &&
          signers.find((user) => user.id === recipient.acknowledgedBy)?.name) ||
        null,
    })),
    items: sent.items.map((each) => ({
      ...each,
      superseded: superseded.includes(each.documentId),
      inRegister: inRegister.includes(each.documentId),
      answers: answers.filter(({ documentId }) => documentId === each.documentId),
    })),
    answerCodes: answerCodesOf(transmittal),
    may: {
      manage: transmittal.state !== "cancelled" && actsForSender(actor, transmittal),
      download: holdsOnTransmittal(actor, "document.download", transmittal),
      acknowledge: responds && !own?.acknowledgedAt,
      answer: responds && own?.role === "to",
      recall: transmittal.state !== "draft" && mayRecall(ctx),
    },
  };
}
