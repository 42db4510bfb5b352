import { eq } from "drizzle-orm";
import { z } from "zod";
import { transmittalItems, transmittalRecipients, transmittals } from "@/db/schema";
import { MOST_ITEMS, MOST_RECIPIENTS, purposes } from "@/domain/transmittals";
import { revisionLabel } from "@/server/features/documents/schemas";
import type { Contract, Organization, Project } from "@/server/features/places/find";
import {
  findAddressees,
  findContract,
  findProject,
  ownOrganization,
  placeOf,
  refuseArchived,
} from "@/server/features/places/find";
import { fold } from "@/server/features/search/text/fold";
import type { ActorContext, Context } from "@/server/guard/context";
import { holdsAround } from "@/server/guard/reach/transmittals";
import { randomToken } from "@/server/platform/crypto/secrets";
import { AppError } from "@/server/platform/errors/app-error";
import { code, dayInEitherEra, id, text } from "@/server/platform/text/fields";
import type { AskedItem, ChosenItem } from "./choose-items";
import { chooseItems } from "./choose-items";
import { findTransmittal, readManifest, requireIssued, writeManifest } from "./find-transmittal";
import type { Manifest } from "./manifest";

const parties = z.array(code).max(MOST_RECIPIENTS);

export const newTransmittal = z.strictObject({
  project: code,
  contract: code.nullish(),
  subject: text(500),
  purpose: z.enum(purposes),
  to: parties.min(1, "validation.noRecipient"),
  cc: parties.optional(),
  remarks: text(4000).nullish(),
  respondBy: dayInEitherEra.nullish(),
  inReplyTo: id.nullish(),
  items: z
    .array(z.strictObject({ documentId: id, revision: revisionLabel.optional() }))
    .min(1, "validation.noItem")
    .max(MOST_ITEMS, "validation.tooManyItems")
    .refine(
      (items) => new Set(items.map(({ documentId }) => documentId)).size === items.length,
      "validation.itemTwice",
    ),
});

export type Asked = Omit<z.output<typeof newTransmittal>, "items"> & { items: readonly AskedItem[] };

export interface Composed {
  manifest: Manifest;
  project: Project;
  contract: Contract | undefined;
  sender: Organization;
  recipients: { organizationId: number; role: "to" | "cc" }[];
  chosen: ChosenItem[];
}

/** A place from which the caller may send. */
export async function findOutbox(
  ctx: ActorContext,
  asked: Pick<Asked, "project" | "contract">,
): Promise<Pick<Composed, "project" | "contract" | "sender">> {
  const project = await findProject(ctx, asked.project);
  const contract = asked.contract ? await findContract(ctx, project, asked.contract) : undefined;
  if (!holdsAround(ctx.actor, "document.send", placeOf(project, contract)))
    throw new AppError("FORBIDDEN", {
      cause: "sendHere",
      denied: { permission: "document.send", entity: { type: "project", id: project.code } },
    });
  const sender = await ownOrganization(ctx, project);
  refuseArchived("project", project);
  refuseArchived("contract", contract);
  refuseArchived("from", sender);
  return { project, contract, sender };
}

/** In the order given, since the first may be part of the number. */
async function findInOrder(ctx: ActorContext, codes: readonly string[], field: string): Promise<Organization[]> {
  const place = ({ code }: Organization): number =>
    codes.findIndex((typed) => typed.toLowerCase() === code.toLowerCase());
  return (await findAddressees(ctx, codes, field)).sort((a, b) => place(a) - place(b));
}

/** Checks all that a draft says, and gives it as it would be issued now. */
export async function compose(ctx: ActorContext, id: string, asked: Asked): Promise<Composed> {
  const { project, contract, sender } = await findOutbox(ctx, asked);
  const to = await findInOrder(ctx, asked.to, "to");
  const cc = (await findInOrder(ctx, asked.cc ?? [], "cc")).filter(
    (copied) => !to.some((other) => other.id === copied.id),
  );
  if (to.length + cc.length > MOST_RECIPIENTS)
    throw new AppError("INVALID_INPUT", {
      field: "cc",
      cause: "tooManyRecipients",
      values: { limit: MOST_RECIPIENTS },
    });
  if ([...to, ...cc].some((each) => each.id === sender.id))
    throw new AppError("INVALID_INPUT", { field: "to", cause: "toOneself" });
  if (asked.inReplyTo) requireIssued(await findTransmittal(ctx, asked.inReplyTo));
  const chosen = await chooseItems(ctx, asked.items);
  const { subject, purpose, remarks = null, respondBy = null, inReplyTo = null } = asked;
  return {
    project,
    contract,
    sender,
    chosen,
    recipients: [...to, ...cc].map((each) => ({ organizationId: each.id, role: to.includes(each) ? "to" : "cc" })),
    manifest: {
      id,
      number: null,
      project: project.code,
      contract: contract?.code ?? null,
      from: sender.code,
      to: to.map(({ code }) => code),
      cc: cc.map(({ code }) => code),
      subject,
      purpose,
      remarks,
      respondBy,
      inReplyTo,
      issuedAt: null,
      items: chosen.map(({ item }) => item),
      salt: randomToken(),
    },
  };
}

/** What a stored draft asks for. Its items go by revision, so that they follow a label that is corrected. */
export async function askedBy(ctx: Context, id: string): Promise<Asked> {
  const stored = await readManifest(ctx, id);
  const rows = await ctx.db.select().from(transmittalItems).where(eq(transmittalItems.transmittalId, id));
  const revisionIds = new Map(rows.map(({ documentId, revisionId }) => [documentId, revisionId]));
  return {
    ...stored,
    items: stored.items.map(({ documentId }) => ({ documentId, revisionId: revisionIds.get(documentId) })),
  };
}

/** Writes a draft, or with a manifest that has its number and time, the transmittal as issued. */
export async function store(
  ctx: ActorContext,
  { manifest, project, contract, sender, recipients, chosen }: Composed,
): Promise<void> {
  const { id: transmittalId, number, subject, purpose, respondBy } = manifest;
  const issuedAt = manifest.issuedAt ? new Date(manifest.issuedAt) : null;
  const described = [number ?? "", subject, ...manifest.items.flatMap((item) => [item.number, item.title])];
  const row = {
    projectId: project.id,
    contractId: contract?.id ?? null,
    senderId: sender.id,
    number,
    subject,
    purpose,
    respondBy,
    state: issuedAt ? ("issued" as const) : ("draft" as const),
    datedAt: issuedAt ?? ctx.now(),
    searchText: described.map(fold).join("\n"),
  };
  const [{ affectedRows: exists }] = await ctx.db
    .update(transmittals)
    .set(row)
    .where(eq(transmittals.id, transmittalId));
  if (!exists) await ctx.db.insert(transmittals).values({ id: transmittalId, ...row, createdBy: ctx.actor.id });
  await writeManifest(ctx, manifest);
  await ctx.db.delete(transmittalRecipients).where(eq(transmittalRecipients.transmittalId, transmittalId));
  await ctx.db.insert(transmittalRecipients).values(
    recipients.map((each) => ({
      transmittalId,
      ...each,
      issuedAt,
      awaiting: issuedAt !== null && each.role === "to",
    })),
  );
  await ctx.db.delete(transmittalItems).where(eq(transmittalItems.transmittalId, transmittalId));
  await ctx.db
    .insert(transmittalItems)
    .values(chosen.map(({ document, revisionId }) => ({ transmittalId, documentId: document.id, revisionId })));
}
