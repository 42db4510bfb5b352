import { and, eq, gt, isNotNull, isNull, or, type SQL, sql } from "drizzle-orm";
import type { Database } from "@/db/pool";
import { contracts, grants, projects, roles } from "@/db/schema";
import { isPermission } from "@/domain/permissions";
import type { Grant } from "../actor";

export function unexpired(now: Date): SQL | undefined {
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

export async function loadGrants(db: Database, where: SQL | undefined): Promise<Grant[]> {
  const rows = await db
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
  return rows.map(({ organizationId, projectId, contractId, ...grant }) => ({
    ...grant,
    permissions: grant.permissions.filter(isPermission),
    place: { organizationId, projectId, contractId },
  }));
}

export function grantsOf(db: Database, userId: string, now: Date): Promise<Grant[]> {
  return loadGrants(db, and(eq(grants.userId, userId), unexpired(now)));
}
