import { and, eq, inArray, isNull, or, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import {
  contractParties,
  contracts,
  documentRecipients,
  documents,
  organizations,
  projects,
  roles,
  users,
} from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import type { Actor } from "../actor";
import { type Way, waysToDocuments, waysToPlaces } from "./ways";

// The ways of reach.ts as SQL conditions.

export type Via = Exclude<Way["via"], "global">;
/** How a table answers "is it one of these ids?" for each kind of way that can lead to its rows. */
type Tests = Partial<Record<Via, (ids: number[]) => SQL | undefined>>;

const ALL = sql`true`;
const NONE = sql`false`;

const among =
  (column: SQLWrapper) =>
  (ids: number[]): SQL =>
    inArray(column, ids);

export function idsVia(ways: readonly Way[], via: Via): number[] {
  return [...new Set(ways.filter((way) => way.via === via).map((way) => way.id))];
}

export function isGlobal(ways: readonly Way[]): boolean {
  return ways.some((way) => way.via === "global");
}

function follow(ways: readonly Way[], tests: Tests): SQL {
  if (isGlobal(ways)) return ALL;
  const conditions = Object.entries(tests).map(([via, test]) => {
    const ids = idsVia(ways, via as Via);
    return ids.length > 0 ? test(ids) : undefined;
  });
  return or(...conditions) ?? NONE;
}

/** Rows whose place, given by these columns, lies where the actor holds the permission. */
export function placeFilter(
  actor: Actor,
  permission: Permission,
  place: Record<`${"organization" | "project" | "contract"}Id`, SQLWrapper>,
): SQL {
  return follow(waysToPlaces(actor, permission), {
    organization: among(place.organizationId),
    project: among(place.projectId),
    contract: among(place.contractId),
  });
}

const ownedBy = (ids: number[]): SQL => sql`(select id from ${projects} where owner_id in ${ids})`;
const contractsOfParties = (ids: number[]): SQL =>
  sql`(select contract_id from ${contractParties} where organization_id in ${ids})`;

const documentTests: Required<Tests> = {
  organization: (ids) => inArray(documents.projectId, ownedBy(ids)),
  project: among(documents.projectId),
  contract: among(documents.contractId),
  originator: among(documents.originatorId),
  recipient: (ids) =>
    inArray(documents.id, sql`(select document_id from ${documentRecipients} where organization_id in ${ids})`),
};

/** What keeps other organizations' internal documents from every way but the global one. */
export function notOthersInternal(actor: Actor): SQL | undefined {
  const own = actor.organizationId === null ? undefined : eq(documents.originatorId, actor.organizationId);
  return or(eq(documents.internal, false), own);
}

export function documentFilter(actor: Actor, permission: Permission): SQL {
  const ways = waysToDocuments(actor, permission);
  return isGlobal(ways) ? ALL : (and(follow(ways, documentTests), notOthersInternal(actor)) ?? NONE);
}

export function userFilter(actor: Actor, permission: Permission): SQL {
  return follow(waysToPlaces(actor, permission), { organization: among(users.organizationId) });
}

/** Any grant shows the contracts that it covers, and those that its organization is party to. */
export function knownContracts(actor: Actor): SQL {
  return follow(waysToPlaces(actor), {
    organization: (ids) =>
      or(inArray(contracts.projectId, ownedBy(ids)), inArray(contracts.id, contractsOfParties(ids))),
    project: among(contracts.projectId),
    contract: among(contracts.id),
  });
}

export function knownProjects(actor: Actor): SQL {
  const covered = follow(waysToPlaces(actor), { organization: among(projects.ownerId), project: among(projects.id) });
  const aroundContracts = sql`(select ${contracts.projectId} from ${contracts} where ${knownContracts(actor)})`;
  return or(covered, inArray(projects.id, aroundContracts)) ?? NONE;
}

/** One's own, and the owners and parties of the projects and contracts that one knows. */
export function knownOrganizations(actor: Actor): SQL {
  if (actor.grants.length === 0) return NONE;
  const owners = sql`(select ${projects.ownerId} from ${projects} where ${knownProjects(actor)})`;
  const parties = sql`(select organization_id from ${contractParties}
    where contract_id in (select ${contracts.id} from ${contracts} where ${knownContracts(actor)}))`;
  return (
    or(
      follow(waysToPlaces(actor), { organization: among(organizations.id) }),
      actor.organizationId === null ? undefined : eq(organizations.id, actor.organizationId),
      inArray(organizations.id, owners),
      inArray(organizations.id, parties),
    ) ?? NONE
  );
}

/** The site's shared roles, and those of one's own organization or of one that a grant covers. */
export function knownRoles(actor: Actor): SQL {
  if (actor.grants.length === 0) return NONE;
  const covered = follow(waysToPlaces(actor), { organization: among(roles.organizationId) });
  return or(isNull(roles.organizationId), eq(roles.organizationId, actor.organizationId ?? 0), covered) ?? NONE;
}

/** Grants whose scope the actor knows of, in a query that joins each grant's organization, project and contract. */
export function knownScopes(actor: Actor): SQL {
  return sql`case
    when ${contracts.id} is not null then ${knownContracts(actor)}
    when ${projects.id} is not null then ${knownProjects(actor)}
    when ${organizations.id} is not null then ${knownOrganizations(actor)}
    else true end`;
}
