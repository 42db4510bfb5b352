import { and, eq, isNotNull, isNull, or, type SQL } from "drizzle-orm";
import { alias } from "drizzle-orm/mysql-core";
import { z } from "zod";
import { contracts, grants, organizations, projects, roles, users } from "@/db/schema";
import { isPermission } from "@/domain/permissions";
import type { Place } from "@/domain/place";
import { levelOf, organizationPlace } from "@/domain/place";
import type { Scope } from "@/domain/scope";
import { scope } from "@/server/features/places/find-scope";
import type { Grant, User } from "@/server/guard/actor";
import type { ActorContext } from "@/server/guard/context";
import { holdsAll } from "@/server/guard/reach/authorize";
import { grantPlace, grantProject, hasItsProject, unexpired } from "@/server/guard/reach/load-grants";
import { holdsAt } from "@/server/guard/reach/ways";
import { isoTime } from "@/server/platform/text/fields";

export const grantSummary = z.object({
  id: z.string(),
  username: z.string(),
  name: z.string(),
  /** The user's. */
  organization: z.string().nullable(),
  role: z.string(),
  scope,
  expiresAt: isoTime.nullable(),
  /** By the caller. */
  revocable: z.boolean(),
});

export type NamedGrant = z.input<typeof grantSummary> & Grant & { user: typeof users.$inferSelect };

const employers = alias(organizations, "employers");

function scopeOf({
  organization,
  project,
  contract,
}: Record<"organization" | "project" | "contract", string | null>): Scope {
  if (project && contract) return { level: "contract", project, contract };
  if (project) return { level: "project", project };
  return organization ? { level: "organization", organization } : { level: "global" };
}

/** Or a rival could tie an employer's hands, by giving its people roles that it can neither match nor remove. */
function isEmployersToRevoke(ctx: ActorContext, user: User, place: Place): boolean {
  const employs = holdsAt(ctx.actor, "user.manage", organizationPlace(user.organizationId));
  const level = levelOf(place);
  // At its own organization the usual rule holds, so that no lesser administrator strips a greater one.
  const isAtHome = level === "organization" && place.organizationId === user.organizationId;
  return employs && level !== "global" && !isAtHome;
}

/** Grants with the names that people know, by username. The caller decides which the viewer may see. */
export async function selectGrants(
  ctx: ActorContext,
  conditions: (SQL | undefined)[],
  limit = Number.MAX_SAFE_INTEGER,
): Promise<NamedGrant[]> {
  const rows = await ctx.db
    .select({
      id: grants.id,
      expiresAt: grants.expiresAt,
      user: users,
      employer: employers.code,
      role: roles,
      ...grantPlace,
      organization: organizations.code,
      project: projects.code,
      contract: contracts.code,
    })
    .from(grants)
    .innerJoin(users, eq(users.id, grants.userId))
    .innerJoin(roles, eq(roles.id, grants.roleId))
    .leftJoin(employers, eq(employers.id, users.organizationId))
    .leftJoin(organizations, eq(organizations.id, grants.organizationId))
    .leftJoin(contracts, eq(contracts.id, grants.contractId))
    .leftJoin(projects, grantProject)
    .where(and(...conditions, hasItsProject, or(isNull(grants.organizationId), isNotNull(organizations.id))))
    .orderBy(users.username, grants.id)
    .limit(limit);
  return rows.map((row) => {
    const { id, expiresAt, user, organizationId, projectId, contractId } = row;
    const place = { organizationId, projectId, contractId };
    const permissions = row.role.permissions.filter(isPermission);
    // Taking a right away lasts no time, so a temporary administrator may do it too.
    const revocable =
      isEmployersToRevoke(ctx, user, place) ||
      holdsAll(ctx.actor, {
        permissions: ["access.grant", ...permissions],
        place,
        expiresAt: ctx.now(),
      });
    const person = { user, userId: user.id, username: user.username, name: user.name, organization: row.employer };
    return { id, ...person, role: row.role.name, permissions, place, scope: scopeOf(row), expiresAt, revocable };
  });
}

/** Those that are in force. */
export function listGrants(ctx: ActorContext, conditions: (SQL | undefined)[], limit?: number): Promise<NamedGrant[]> {
  return selectGrants(ctx, [unexpired(ctx.now()), ...conditions], limit);
}
