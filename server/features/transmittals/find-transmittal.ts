import type { SQL } from "drizzle-orm";
import { and, desc, eq, getTableColumns, inArray } from "drizzle-orm";
import { contracts, manifests, organizations, projects, transmittalRecipients, transmittals } from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import type { ActorContext, Context } from "@/server/guard/context";
import { actsForSender, holdsOnTransmittal } from "@/server/guard/reach/transmittals";
import { decryptColumn, encryptColumn } from "@/server/platform/crypto/column-cipher";
import type { ErrorDetails } from "@/server/platform/errors/app-error";
import { AppError } from "@/server/platform/errors/app-error";
import type { Manifest } from "./manifest";
import { manifestText } from "./manifest";

export type Recipient = typeof transmittalRecipients.$inferSelect & { organization: string };

export type Transmittal = typeof transmittals.$inferSelect & {
  /** The project's owner, as in a place. */
  organizationId: number;
  project: string;
  contract: string | null;
  from: string;
  answerCodes: string[] | null;
  recipients: Recipient[];
};

/** It checks nothing itself. */
export async function loadTransmittals(ctx: Context, ids: string[]): Promise<Transmittal[]> {
  if (ids.length === 0) return [];
  const rows = await ctx.db
    .select({
      transmittal: transmittals,
      organizationId: projects.ownerId,
      project: projects.code,
      answerCodes: projects.answerCodes,
      contract: contracts.code,
      from: organizations.code,
    })
    .from(transmittals)
    .innerJoin(projects, eq(projects.id, transmittals.projectId))
    .innerJoin(organizations, eq(organizations.id, transmittals.senderId))
    .leftJoin(contracts, eq(contracts.id, transmittals.contractId))
    .where(inArray(transmittals.id, ids));
  const recipients = await ctx.db
    .select({ ...getTableColumns(transmittalRecipients), organization: organizations.code })
    .from(transmittalRecipients)
    .innerJoin(organizations, eq(organizations.id, transmittalRecipients.organizationId))
    .where(inArray(transmittalRecipients.transmittalId, ids))
    .orderBy(desc(transmittalRecipients.role), organizations.code);
  return rows
    .map(({ transmittal, ...joined }) => ({
      ...transmittal,
      ...joined,
      recipients: recipients.filter(({ transmittalId }) => transmittalId === transmittal.id),
    }))
    .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

/** Of those that SQL chose for the caller, from rows that may be false. */
export async function loadReadable(ctx: ActorContext, ids: string[]): Promise<Transmittal[]> {
  return (await loadTransmittals(ctx, ids)).filter((each) => holdsOnTransmittal(ctx.actor, "document.read", each));
}

export const deniedOn = (id: string, permission?: Permission): ErrorDetails["denied"] => ({
  entity: { type: "transmittal", id },
  permission,
});

export async function findTransmittal(ctx: ActorContext, id: string): Promise<Transmittal> {
  const [found] = await loadReadable(ctx, [id]);
  if (!found) throw new AppError("NOT_FOUND", { denied: deniedOn(id, "document.read") });
  return found;
}

/** In a transaction: nobody else changes it until that ends. */
export async function lockTransmittal(ctx: ActorContext, id: string): Promise<Transmittal> {
  await ctx.db.select({ id: transmittals.id }).from(transmittals).where(eq(transmittals.id, id)).for("update");
  return findTransmittal(ctx, id);
}

export async function lockAsSender(ctx: ActorContext, id: string): Promise<Transmittal> {
  const transmittal = await lockTransmittal(ctx, id);
  if (!actsForSender(ctx.actor, transmittal))
    throw new AppError("FORBIDDEN", { denied: deniedOn(id, "document.send") });
  return transmittal;
}

export function requireIssued({ state }: Transmittal): void {
  if (state === "draft") throw new AppError("NOT_ISSUED");
}

export function ownPart({ actor }: ActorContext, { recipients }: Transmittal): Recipient | undefined {
  return recipients.find(({ organizationId }) => organizationId === actor.organizationId);
}

export function rowOf({
  transmittalId,
  organizationId,
}: Pick<Recipient, "transmittalId" | "organizationId">): SQL | undefined {
  return and(
    eq(transmittalRecipients.transmittalId, transmittalId),
    eq(transmittalRecipients.organizationId, organizationId),
  );
}

const placeOfManifest = (rowId: string): { column: string; rowId: string } => ({ column: "manifests.content", rowId });

export async function readManifest(ctx: Context, id: string): Promise<Manifest> {
  const [row] = await ctx.db.select().from(manifests).where(eq(manifests.transmittalId, id));
  if (!row) throw new AppError("NOT_FOUND");
  return JSON.parse(decryptColumn(ctx.keys, placeOfManifest(id), row.content));
}

export async function writeManifest(ctx: Context, written: Manifest): Promise<void> {
  const content = encryptColumn(ctx.keys, placeOfManifest(written.id), manifestText(written));
  const stored = eq(manifests.transmittalId, written.id);
  const [{ affectedRows: exists }] = await ctx.db.update(manifests).set({ content }).where(stored);
  if (!exists) await ctx.db.insert(manifests).values({ transmittalId: written.id, content });
}
