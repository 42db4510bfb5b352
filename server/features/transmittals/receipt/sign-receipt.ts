import { sealAndKeep } from "@/server/features/audit/proof/checkpoints";
import type { ActorContext } from "@/server/guard/context";
import { aboutTransmittal } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { answersTo } from "../answers";
import type { Transmittal } from "../find-transmittal";
import { readManifest } from "../find-transmittal";
import { hashOf } from "../manifest";
import { RECEIPT_FORMAT, receipt } from "./format";

/** For an issued transmittal that the caller may see. */
export async function signReceipt(ctx: ActorContext, transmittal: Transmittal): Promise<string> {
  const { id, number, recipients, cancelledAt, cancelledBecause } = transmittal;
  await record(ctx, {
    action: "RECEIPT_ISSUED",
    ...aboutTransmittal(transmittal, [ctx.actor.organizationId]),
    details: { number },
  });
  const sent = await readManifest(ctx, id);
  const thoseWith = (moment: "firstOpenedAt" | "acknowledgedAt" | "recalledAt"): object[] =>
    recipients.flatMap((each) =>
      each[moment]
        ? { organization: each.organization, time: each[moment].toISOString(), reason: each.recalledBecause }
        : [],
    );
  return ctx.auditKeys.signJson(
    receipt.parse({
      format: RECEIPT_FORMAT,
      site: ctx.settings.PUBLIC_URL,
      time: ctx.now().toISOString(),
      ...sent,
      manifestHash: hashOf(sent),
      openings: thoseWith("firstOpenedAt"),
      acknowledgements: thoseWith("acknowledgedAt"),
      answers: (await answersTo(ctx, [id])).map((each) => ({ ...each, time: each.time.toISOString() })),
      cancellation: cancelledAt && { time: cancelledAt.toISOString(), reason: cancelledBecause },
      recalls: thoseWith("recalledAt"),
      // Sealed now, so that it covers the record of the issue and of this receipt.
      checkpoint: (await sealAndKeep(ctx)) ?? null,
      handovers: ctx.auditKeys.handovers,
    }),
  );
}
