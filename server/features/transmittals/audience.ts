import { and, eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { grants, users } from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import { MOST_RECIPIENTS } from "@/domain/transmittals";
import { findAddressees, placeOf } from "@/server/features/places/find";
import type { Actor, User } from "@/server/guard/actor";
import type { ActorContext, Context } from "@/server/guard/context";
import { loadGrants, unexpired } from "@/server/guard/reach/load-grants";
import { holdsAround } from "@/server/guard/reach/transmittals";
import { code } from "@/server/platform/text/fields";
import { findOutbox, newTransmittal } from "./compose";

export const plannedRecipients = newTransmittal
  .pick({ project: true, contract: true })
  .extend({ recipients: z.array(code).max(MOST_RECIPIENTS) });

export const readerCount = z.object({
  organization: z.string(),
  people: z.number(),
  /** Those of them who can acknowledge and answer. */ responders: z.number(),
});

/** The active people of these organizations, with their rights. */
export async function membersOf(ctx: Context, organizationIds: number[]): Promise<(Actor & { user: User })[]> {
  const members = await ctx.db
    .select()
    .from(users)
    .where(and(inArray(users.organizationId, organizationIds), eq(users.active, true)));
  const held = await loadGrants(
    ctx.db,
    and(
      inArray(
        grants.userId,
        members.map(({ id }) => id),
      ),
      unexpired(ctx.now()),
    ),
  );
  return members.map((user) => ({ ...user, user, grants: held.filter(({ userId }) => userId === user.id) }));
}

export async function countReaders(
  ctx: ActorContext,
  input: z.output<typeof plannedRecipients>,
): Promise<z.input<typeof readerCount>[]> {
  const { project, contract } = await findOutbox(ctx, input);
  const recipients = await findAddressees(ctx, input.recipients, "to");
  const members = await membersOf(
    ctx,
    recipients.map(({ id }) => id),
  );
  return recipients.map(({ id, code }) => {
    const holding = (permission: Permission): number =>
      members.filter(
        (member) => member.organizationId === id && holdsAround(member, permission, placeOf(project, contract)),
      ).length;
    return { organization: code, people: holding("document.read"), responders: holding("document.send") };
  });
}
