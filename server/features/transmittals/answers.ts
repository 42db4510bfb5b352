import { and, eq, inArray, sql } from "drizzle-orm";
import { z } from "zod";
import { organizations, transmittalAnswers, transmittalRecipients } from "@/db/schema";
import { EVERYWHERE } from "@/domain/place";
import type { ActorContext } from "@/server/guard/context";
import { holdsAt } from "@/server/guard/reach/ways";
import { isoTime } from "@/server/platform/text/fields";

export const givenAnswer = z.object({
  organization: z.string(),
  code: z.string(),
  comment: z.string().nullable(),
  time: isoTime,
});

export type GivenAnswer = z.input<typeof givenAnswer> & { transmittalId: string; documentId: string };

/** Of transmittals that the caller may see, oldest first. For a company that one was recalled from, they end there. */
export function answersTo(ctx: ActorContext, transmittalIds: string[], documentId?: string): Promise<GivenAnswer[]> {
  const answers = transmittalAnswers;
  const beforeRecall = sql`not exists (select 1 from ${transmittalRecipients} own
    where own.transmittal_id = ${answers.transmittalId} and own.organization_id = ${ctx.actor.organizationId ?? 0}
      and own.organization_id <> ${answers.organizationId} and own.recalled_at <= ${answers.answeredAt})`;
  return ctx.db
    .select({
      transmittalId: answers.transmittalId,
      documentId: answers.documentId,
      organization: organizations.code,
      code: answers.code,
      comment: answers.comment,
      time: answers.answeredAt,
    })
    .from(answers)
    .innerJoin(organizations, eq(organizations.id, answers.organizationId))
    .where(
      and(
        inArray(answers.transmittalId, transmittalIds),
        documentId ? eq(answers.documentId, documentId) : undefined,
        holdsAt(ctx.actor, "document.read", EVERYWHERE) ? undefined : beforeRecall,
      ),
    )
    .orderBy(answers.id);
}
