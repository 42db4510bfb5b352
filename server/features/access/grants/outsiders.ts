import { eq, inArray, sql } from "drizzle-orm";
import { contractParties, contracts, grants, organizations, projects, users } from "@/db/schema";
import type { Place } from "@/domain/place";
import type { ActorContext } from "@/server/guard/context";
import { selectGrants } from "./list-grants";
import { removeGrant } from "./revoke";

/** In a query of grants with their users and projects: the holder's employer has no part in that project or contract. */
export const heldByOutsider = sql`(${projects.id} is not null and ${users.organizationId} <> ${projects.ownerId} and not exists (
  select 1 from ${contractParties} party join ${contracts} theirs on theirs.id = party.contract_id
  where party.organization_id = ${users.organizationId} and theirs.project_id = ${projects.id}
    and (${grants.contractId} is null or theirs.id = ${grants.contractId})))`;

/** In the same query: the holder's employer is archived, and the grant is in another's project. */
export const heldByArchived = sql`(${projects.id} is not null and ${users.organizationId} <> ${projects.ownerId} and exists (
  select 1 from ${organizations} employer where employer.id = ${users.organizationId} and employer.archived_at is not null))`;

/**
 * Call it inside `changeAccess`, once these organizations have left: their people lose the grants in the project, or
 * in its one contract, where they no longer take part.
 */
export async function revokeFromLeavers(
  ctx: ActorContext,
  leavers: number[],
  within: Place,
  cause: string,
): Promise<void> {
  const left = await selectGrants(ctx, [
    inArray(users.organizationId, leavers),
    within.contractId ? eq(grants.contractId, within.contractId) : eq(projects.id, within.projectId ?? 0),
    heldByOutsider,
  ]);
  for (const { id } of left) await removeGrant(ctx, id, cause);
}
