import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { transmittalAnswers, transmittalRecipients } from "@/db/schema";
import { noteOpened } from "@/server/features/documents/sent";
import { answerCodesOf, refuseArchivedEmployer } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { holdsAround } from "@/server/guard/reach/transmittals";
import { aboutTransmittal } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { id, label, text } from "@/server/platform/text/fields";
import type { Recipient, Transmittal } from "./find-transmittal";
import { deniedOn, lockTransmittal, ownPart, readManifest, requireIssued, rowOf } from "./find-transmittal";
import { hashOf } from "./manifest";
import { queueNotices } from "./notices";

export const acknowledgement = z.strictObject({ id, manifestHash: z.string().max(200) });
export const answerToRest = z.strictObject({ id, code: label(40), comment: text(2000).nullish() });
export const answerToItem = answerToRest.extend({ documentId: id });

export function mayRespond(ctx: ActorContext, transmittal: Transmittal): boolean {
  const own = ownPart(ctx, transmittal);
  return (
    transmittal.state === "issued" &&
    own !== undefined &&
    !own.recalledAt &&
    holdsAround(ctx.actor, "document.send", transmittal)
  );
}

async function lockAsRecipient(ctx: ActorContext, id: string): Promise<{ transmittal: Transmittal; own: Recipient }> {
  const transmittal = await lockTransmittal(ctx, id);
  const own = ownPart(ctx, transmittal);
  const denied = deniedOn(id, "document.send");
  requireIssued(transmittal);
  if (!own) throw new AppError("NOT_A_RECIPIENT", { denied });
  if (own.recalledAt) throw new AppError("RECALLED", { denied });
  if (transmittal.state === "cancelled") throw new AppError("CANCELLED");
  if (!mayRespond(ctx, transmittal)) throw new AppError("FORBIDDEN", { denied });
  await refuseArchivedEmployer(ctx);
  await noteOpened(ctx, id);
  return { transmittal, own };
}

/** The first acknowledgement of an organization stands. */
export function acknowledge(ctx: ActorContext, { id, manifestHash }: z.output<typeof acknowledgement>): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const { transmittal, own } = await lockAsRecipient(tx, id);
    if (manifestHash !== hashOf(await readManifest(tx, id)))
      throw new AppError("MANIFEST_DIFFERS", { field: "manifestHash" });
    if (own.acknowledgedAt) return;
    await tx.db
      .update(transmittalRecipients)
      .set({ acknowledgedAt: tx.now(), acknowledgedBy: tx.actor.id })
      .where(rowOf(own));
    const details = { number: transmittal.number, organization: own.organization, manifestHash };
    await record(tx, { action: "TRANSMITTAL_ACKNOWLEDGED", ...aboutTransmittal(transmittal), details });
  });
}

/** Answers one item, or without `documentId` all that have no answer yet. No answer is ever replaced. */
export function answer(
  ctx: ActorContext,
  input: z.output<typeof answerToRest> & { documentId?: string },
): Promise<void> {
  const { id, comment = null } = input;
  return inTransaction(ctx, async (tx) => {
    const { transmittal, own } = await lockAsRecipient(tx, id);
    if (own.role !== "to") throw new AppError("NOT_A_RECIPIENT", { cause: "onlyCopied", denied: deniedOn(id) });
    const codes = answerCodesOf(transmittal);
    const code = codes.find((each) => each.toLowerCase() === input.code.toLowerCase());
    if (!code)
      throw new AppError("INVALID_INPUT", { field: "code", cause: "answerCodes", values: { codes: codes.join(", ") } });

    const { organizationId } = own;
    const { items } = await readManifest(tx, id);
    const earlier = await tx.db
      .select()
      .from(transmittalAnswers)
      .where(and(eq(transmittalAnswers.transmittalId, id), eq(transmittalAnswers.organizationId, organizationId)));
    const open = items.filter((item) => !earlier.some(({ documentId }) => documentId === item.documentId));
    const answered = input.documentId ? items.filter(({ documentId }) => documentId === input.documentId) : open;
    if (answered.length === 0) {
      if (input.documentId) throw new AppError("NOT_FOUND", { field: "documentId" });
      return;
    }
    const given = { transmittalId: id, organizationId, code, comment, answeredBy: tx.actor.id, answeredAt: tx.now() };
    await tx.db.insert(transmittalAnswers).values(answered.map(({ documentId }) => ({ ...given, documentId })));
    if (!own.answeredAt && open.every((item) => answered.includes(item)))
      await tx.db.update(transmittalRecipients).set({ awaiting: false, answeredAt: tx.now() }).where(rowOf(own));
    const holders = transmittal.recipients.flatMap((each) => (each.recalledAt ? [] : each.organizationId));
    await record(tx, {
      action: "TRANSMITTAL_ANSWERED",
      ...aboutTransmittal(transmittal, holders),
      details: {
        number: transmittal.number,
        organization: own.organization,
        code,
        comment,
        items: answered.map(({ number, revision }) => ({ number, revision })),
      },
    });
    await queueNotices(tx, id, "answered", [transmittal.senderId]);
  });
}
