import type { SQL } from "drizzle-orm";
import { and, desc, eq, isNotNull, isNull, or } from "drizzle-orm";
import { files, projects, revisions, sentFiles, transmittalRecipients, transmittals } from "@/db/schema";
import { EVERYWHERE } from "@/domain/place";
import type { ActorContext, Context } from "@/server/guard/context";
import type { TransmittalFacts } from "@/server/guard/reach/transmittals";
import { ownRecipientRow, sentFileFilter } from "@/server/guard/reach/transmittals";
import { holdsAt } from "@/server/guard/reach/ways";
import { AppError } from "@/server/platform/errors/app-error";

/** `which` is a condition on `files` and their `revisions`. In a transaction that holds the document. */
export async function refuseSent(ctx: Context, which: SQL): Promise<void> {
  const [sent] = await ctx.db
    .select({ id: files.id })
    .from(revisions)
    .innerJoin(files, eq(files.revisionId, revisions.id))
    .innerJoin(sentFiles, eq(sentFiles.fileId, files.id))
    .where(which)
    .limit(1);
  if (sent) throw new AppError("ALREADY_SENT");
}

export type Carrier = TransmittalFacts & { number: string | null };

/** The newest transmittal through which the caller may download a file. */
export async function carrierOf(ctx: ActorContext, fileId: string): Promise<Carrier | undefined> {
  const needsNoPart = holdsAt(ctx.actor, "document.download", EVERYWHERE);
  const hasPart = or(eq(transmittals.senderId, ctx.actor.organizationId ?? 0), isNotNull(transmittalRecipients.role));
  const [found] = await ctx.db
    .select({ transmittal: transmittals, organizationId: projects.ownerId })
    .from(sentFiles)
    .innerJoin(transmittals, eq(transmittals.id, sentFiles.transmittalId))
    .innerJoin(projects, eq(projects.id, transmittals.projectId))
    .leftJoin(transmittalRecipients, ownRecipientRow(ctx.actor))
    .where(and(eq(sentFiles.fileId, fileId), sentFileFilter(ctx.actor), needsNoPart ? undefined : hasPart))
    .orderBy(desc(transmittals.datedAt))
    .limit(1);
  if (!found) return undefined;
  const { transmittal, organizationId } = found;
  const recipients = await ctx.db
    .select()
    .from(transmittalRecipients)
    .where(eq(transmittalRecipients.transmittalId, transmittal.id));
  return { ...transmittal, organizationId, recipients };
}

/** Does nothing for someone who is not a recipient's. */
export async function noteOpened(ctx: Context, transmittalId: string): Promise<void> {
  const { firstOpenedAt, organizationId } = transmittalRecipients;
  await ctx.db
    .update(transmittalRecipients)
    .set({ firstOpenedAt: ctx.now() })
    .where(
      and(
        eq(transmittalRecipients.transmittalId, transmittalId),
        eq(organizationId, ctx.actor?.organizationId ?? 0),
        isNull(firstOpenedAt),
      ),
    );
}
