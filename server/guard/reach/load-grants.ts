import type { Placeholder } from "drizzle-orm";
import { and, eq, gt, isNotNull, isNull, or, type SQL, sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { contracts, grants, projects, roles } from "@/db/schema";
import { isPermission } from "@/domain/permissions";
import type { Place } from "@/domain/place";
import type { Grant } from "../actor";
import { preparedSelect } from "../rows/prepared";

export function unexpired(now: Date | Placeholder): SQL | undefined {
  return or(isNull(grants.expiresAt), gt(grants.expiresAt, now));
}

/** The columns of a grant's place, given the joins of `loadGrants`. */
export const grantPlace = {
  organizationId: sql<number | null>`coalesce(${grants.organizationId}, ${projects.ownerId})`,
  projectId: projects.id,
  contractId: grants.contractId,
};

export const grantProject = eq(projects.id, sql`coalesce(${grants.projectId}, ${contracts.projectId})`);

/** A grant whose project is missing or false would otherwise pass for a global one. */
export const hasItsProject = or(isNotNull(projects.id), and(isNull(grants.projectId), isNull(grants.contractId)));

type GrantRow = Omit<Grant, "permissions" | "place"> & Place & { permissions: string[] };

function selectGrants(db: Database, where: SQL | undefined): PromiseLike<GrantRow[]> {
  return db
    .select({
      id: grants.id,
      userId: grants.userId,
      role: roles.name,
      permissions: roles.permissions,
      expiresAt: grants.expiresAt,
      ...grantPlace,
    })
    .from(grants)
    .innerJoin(roles, eq(roles.id, grants.roleId))
    .leftJoin(contracts, eq(contracts.id, grants.contractId))
    .leftJoin(projects, grantProject)
    .where(and(where, hasItsProject))
    .orderBy(grants.id);
}

function toGrant({ organizationId, projectId, contractId, ...grant }: GrantRow): Grant {
  return {
    ...grant,
    permissions: grant.permissions.filter(isPermission),
    place: { organizationId, projectId, contractId },
  };
}

export async function loadGrants(db: Database, where: SQL | undefined): Promise<Grant[]> {
  return (await selectGrants(db, where)).map(toGrant);
}

const selectHeld = preparedSelect((db) =>
  selectGrants(db, and(eq(grants.userId, sql.placeholder("userId")), unexpired(sql.placeholder("now")))),
);

export async function grantsOf(db: Database, userId: string, now: Date): Promise<Grant[]> {
  return (await selectHeld(db, { userId, now })).map(toGrant);
}
