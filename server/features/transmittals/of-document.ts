import { and, desc, eq } from "drizzle-orm";
import { z } from "zod";
import { revisions, transmittalItems, transmittals } from "@/db/schema";
import { findDocument } from "@/server/features/documents/find-document";
import type { ActorContext } from "@/server/guard/context";
import { transmittalFilter } from "@/server/guard/reach/transmittals";
import { answersTo, givenAnswer } from "./answers";
import type { Transmittal } from "./find-transmittal";
import { loadReadable } from "./find-transmittal";
import { summarize, transmittalSummary } from "./summary";

export const carriedDocument = z.object({
  /** Those that the caller may see, newest first. */
  transmittals: z.array(transmittalSummary.extend({ revision: z.string(), answers: z.array(givenAnswer) })),
  /** Whom the caller's organization has sent an earlier revision, and not the current one. */
  outdated: z.array(z.object({ organization: z.string(), revision: z.string() })),
});

export async function transmittalsOfDocument(
  ctx: ActorContext,
  documentId: string,
): Promise<z.input<typeof carriedDocument>> {
  const document = await findDocument(ctx, documentId, "document.read");
  const rows = await ctx.db
    .select({ id: transmittals.id, revision: revisions.label })
    .from(transmittalItems)
    .innerJoin(transmittals, eq(transmittals.id, transmittalItems.transmittalId))
    .innerJoin(revisions, eq(revisions.id, transmittalItems.revisionId))
    .where(and(eq(transmittalItems.documentId, documentId), transmittalFilter(ctx.actor, "document.read")))
    .orderBy(desc(transmittals.datedAt), desc(transmittals.id));
  const ids = rows.map(({ id }) => id);
  const answers = await answersTo(ctx, ids, documentId);
  const carriers = (await loadReadable(ctx, ids)).map((each) => ({
    ...summarize(ctx, each),
    revision: rows.find(({ id }) => id === each.id)?.revision ?? "",
    answers: answers.filter(({ transmittalId }) => transmittalId === each.id),
  }));

  const held = new Map<string, string>();
  const isOwn = ({ senderId }: Pick<Transmittal, "senderId">): boolean =>
    senderId === (ctx.actor.organizationId ?? document.organizationId);
  for (const { revision, recipients } of carriers.filter(isOwn))
    for (const { organization } of recipients.filter(({ recalledAt }) => !recalledAt))
      if (!held.has(organization) || revision === document.revision) held.set(organization, revision);
  const outdated = [...held]
    .filter(([, revision]) => revision !== document.revision)
    .map(([organization, revision]) => ({ organization, revision }));
  return { transmittals: carriers, outdated };
}
