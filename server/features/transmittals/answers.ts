import { and, eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { organizations, transmittalAnswers } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { isoTime } from "@/server/platform/text/fields";

export const givenAnswer = z.object({
  organization: z.string(),
  code: z.string(),
  comment: z.string().nullable(),
  time: isoTime,
});

export type GivenAnswer = z.input<typeof givenAnswer> & { transmittalId: string; documentId: string };

/** Oldest first. It checks nothing itself. */
export function answersTo(ctx: Context, transmittalIds: string[], documentId?: string): Promise<GivenAnswer[]> {
  const answers = transmittalAnswers;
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
      and(inArray(answers.transmittalId, transmittalIds), documentId ? eq(answers.documentId, documentId) : undefined),
    )
    .orderBy(answers.id);
}
