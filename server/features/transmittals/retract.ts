import { eq } from "drizzle-orm";
import { z } from "zod";
import { transmittalRecipients, transmittals } from "@/db/schema";
import { EVERYWHERE } from "@/domain/place";
import { reason } from "@/server/features/documents/revisions/corrections";
import { refuseArchivedEmployer } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { inTransaction } from "@/server/guard/context";
import { holdsAt } from "@/server/guard/reach/ways";
import { aboutTransmittal } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { code, id } from "@/server/platform/text/fields";
import { deniedOn, lockAsSender, lockTransmittal, requireIssued, rowOf } from "./find-transmittal";

export const cancellation = z.strictObject({ id, reason });
export const recall = cancellation.extend({ organization: code });

/** It keeps its number, and the recipients keep its files. The first reason stands. */
export function cancelTransmittal(ctx: ActorContext, { id, reason }: z.output<typeof cancellation>): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const transmittal = await lockAsSender(tx, id);
    requireIssued(transmittal);
    if (transmittal.state === "cancelled") return;
    await refuseArchivedEmployer(tx);
    await tx.db
      .update(transmittals)
      .set({ state: "cancelled", cancelledAt: tx.now(), cancelledBecause: reason })
      .where(eq(transmittals.id, id));
    await tx.db
      .update(transmittalRecipients)
      .set({ awaiting: false })
      .where(eq(transmittalRecipients.transmittalId, id));
    await record(tx, {
      action: "TRANSMITTAL_CANCELLED",
      ...aboutTransmittal(transmittal),
      details: { number: transmittal.number, reason },
    });
  });
}

export function mayRecall({ actor }: ActorContext): boolean {
  return (["organization.manage", "document.send"] as const).every((permission) =>
    holdsAt(actor, permission, EVERYWHERE),
  );
}

/** For one sent to the wrong company, which loses the files and keeps the record. */
export function recallTransmittal(
  ctx: ActorContext,
  { id, organization, reason }: z.output<typeof recall>,
): Promise<void> {
  return inTransaction(ctx, async (tx) => {
    const transmittal = await lockTransmittal(tx, id);
    if (!mayRecall(tx)) throw new AppError("FORBIDDEN", { denied: deniedOn(id, "organization.manage") });
    requireIssued(transmittal);
    const recipient = transmittal.recipients.find(
      (each) => each.organization.toLowerCase() === organization.toLowerCase(),
    );
    if (!recipient) throw new AppError("UNKNOWN_NAME", { field: "organization", values: { name: organization } });
    if (recipient.recalledAt) return;
    await tx.db
      .update(transmittalRecipients)
      .set({ awaiting: false, recalledAt: tx.now(), recalledBecause: reason })
      .where(rowOf(recipient));
    const details = {
      number: transmittal.number,
      organization: recipient.organization,
      reason,
      firstOpenedAt: recipient.firstOpenedAt,
    };
    await record(tx, { action: "TRANSMITTAL_RECALLED", ...aboutTransmittal(transmittal), details });
  });
}
