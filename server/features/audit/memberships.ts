import { and, eq, gt, inArray, lte, or, type SQL, sql } from "drizzle-orm";
import { auditLogs, organizations, users } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { knownOrganizations } from "@/server/guard/reach/filters";

/** A person's time with one employer, bounded by the ids of the records of their moves. */
export interface Membership {
  username: string;
  name: string;
  organization: string | null;
  after?: number;
  until?: number;
}

interface Move {
  id: number;
  userId: string | null;
  from: string | null;
}

function everyMove(ctx: ActorContext): Promise<Move[]> {
  const from = sql<string | null>`json_value(${auditLogs.details}, '$.old.organization')`;
  return ctx.db
    .select({ id: auditLogs.id, userId: auditLogs.entityId, from })
    .from(auditLogs, { forceIndex: "audit_action" })
    .where(eq(auditLogs.action, "USER_MOVED"))
    .orderBy(auditLogs.id);
}

/**
 * Those of the chosen users, by username. One with an organization that the caller does not know is left out, so that
 * its people stay bare usernames.
 */
export async function membershipsOf(ctx: ActorContext, chosen: SQL | undefined): Promise<Membership[]> {
  const [people, moves, known] = await Promise.all([
    ctx.db
      .select({ id: users.id, username: users.username, name: users.name, employer: organizations.code })
      .from(users)
      .leftJoin(organizations, eq(organizations.id, users.organizationId))
      .where(chosen)
      .orderBy(users.username),
    everyMove(ctx),
    ctx.db.select({ code: organizations.code }).from(organizations).where(knownOrganizations(ctx.actor)),
  ]);
  const shown = new Set([null, ...known.map(({ code }) => code)]);
  return people.flatMap(({ id, username, name, employer }) => {
    const own = moves.filter(({ userId }) => userId === id);
    return [...own.map(({ from }) => from), employer]
      .map((organization, index) => ({
        username,
        name,
        organization,
        after: own[index - 1]?.id,
        until: own[index]?.id,
      }))
      .filter(({ organization }) => shown.has(organization));
  });
}

/** Past and present. An organization that the caller does not know has none, like one that does not exist. */
export async function membershipsIn(ctx: ActorContext, typedCode: string): Promise<Membership[]> {
  const [found] = await ctx.db.select().from(organizations).where(eq(organizations.code, typedCode));
  if (!found) return [];
  const leavers = (await everyMove(ctx)).flatMap(({ userId, from }) => (from === found.code && userId) || []);
  const all = await membershipsOf(ctx, or(eq(users.organizationId, found.id), inArray(users.id, leavers)));
  return all.filter(({ organization }) => organization === found.code);
}

export function membershipAt(
  memberships: Membership[],
  record: { id: number; username: string | null },
): Membership | undefined {
  return memberships.find(
    ({ username, after = 0, until = record.id }) =>
      username === record.username && after < record.id && record.id <= until,
  );
}

/** The records of what was done during any of these. */
export function doneDuring(memberships: Membership[]): SQL | undefined {
  const moved = memberships.filter(({ after, until }) => after || until);
  const settled = memberships.filter(({ after, until }) => !after && !until).map(({ username }) => username);
  return or(
    inArray(auditLogs.username, settled),
    ...moved.map(({ username, after, until }) =>
      and(
        eq(auditLogs.username, username),
        after ? gt(auditLogs.id, after) : undefined,
        until ? lte(auditLogs.id, until) : undefined,
      ),
    ),
  );
}
