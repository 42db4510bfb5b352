import { z } from "zod";
import { purposes, transmittalStates } from "@/domain/transmittals";
import type { Context } from "@/server/guard/context";
import { isoTime } from "@/server/platform/text/fields";
import { localTime } from "@/server/platform/text/local-day";
import type { Recipient, Transmittal } from "./find-transmittal";

const moment = isoTime.nullable();

export const recipientSummary = z.object({
  organization: z.string(),
  role: z.enum(["to", "cc"]),
  firstOpenedAt: moment,
  acknowledgedAt: moment,
  /** When the last item got its first answer. */
  answeredAt: moment,
  awaiting: z.boolean(),
  overdue: z.boolean(),
  recalledAt: moment,
  recalledBecause: z.string().nullable(),
});

export const transmittalSummary = z.object({
  id: z.string(),
  number: z.string().nullable(),
  state: z.enum(transmittalStates),
  project: z.string(),
  contract: z.string().nullable(),
  subject: z.string(),
  purpose: z.enum(purposes),
  from: z.string(),
  to: z.array(z.string()),
  cc: z.array(z.string()),
  respondBy: z.string().nullable(),
  issuedAt: moment,
  recipients: z.array(recipientSummary),
});

export type TransmittalSummary = z.input<typeof transmittalSummary>;

export const today = (ctx: Context): string => localTime(ctx.now(), ctx.settings.TIME_ZONE).slice(0, 10);

export function summarize(
  ctx: Context,
  transmittal: Transmittal,
): Omit<Transmittal, "recipients"> &
  Omit<TransmittalSummary, "recipients"> & { recipients: (Recipient & { overdue: boolean })[] } {
  const { recipients, respondBy, state, datedAt } = transmittal;
  const isLate = respondBy !== null && respondBy < today(ctx);
  const codes = (wanted: Recipient["role"]): string[] =>
    recipients.filter(({ role }) => role === wanted).map(({ organization }) => organization);
  return {
    ...transmittal,
    to: codes("to"),
    cc: codes("cc"),
    issuedAt: state === "draft" ? null : datedAt,
    recipients: recipients.map((recipient) => ({ ...recipient, overdue: recipient.awaiting && isLate })),
  };
}
