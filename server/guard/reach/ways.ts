import { type Permission, permissions } from "@/domain/permissions";
import { levelOf, levels, type Place } from "@/domain/place";
import type { Actor, Grant } from "../actor";

// The one definition of who reaches what. A grant opens ways; the checks here and the SQL in
// filters.ts only follow them. Reach is enough to read; ownership.ts says what more a change takes.

export const vias = [...levels, "originator", "recipient"] as const;

/** "Through this grant, whatever has `id` as its `via`." */
export interface Way {
  grant: Grant;
  via: (typeof vias)[number];
  id: number;
}

export interface DocumentFacts extends Place {
  originatorId: number;
  filedById: number | null;
  recipientIds: readonly number[];
  internal: boolean;
  trashedAt?: Date | null;
}

const readOnly: readonly Permission[] = ["document.read", "document.download"];

/** Without a permission: the ways of every grant, whatever its role. */
export function waysToPlaces(actor: Actor, permission?: Permission): Way[] {
  return actor.grants
    .filter((grant) => !permission || grant.permissions.includes(permission))
    .map((grant) => {
      const { contractId, projectId, organizationId } = grant.place;
      return { grant, via: levelOf(grant.place), id: contractId ?? projectId ?? organizationId ?? 0 };
    });
}

export function waysToDocuments(actor: Actor, permission: Permission): Way[] {
  return waysToPlaces(actor, permission).flatMap((way): Way[] => {
    if (way.via !== "organization") return [way];
    const addressed: Way[] = readOnly.includes(permission) ? [{ ...way, via: "recipient" }] : [];
    return [way, { ...way, via: "originator" }, ...addressed];
  });
}

function leadsTo(way: Way, target: Place & Partial<DocumentFacts>): boolean {
  switch (way.via) {
    case "global":
      return true;
    case "recipient":
      return target.recipientIds?.includes(way.id) ?? false;
    default:
      return target[`${way.via}Id`] === way.id;
  }
}

export function waysInto(actor: Actor, permission: Permission, place: Place): Way[] {
  return waysToPlaces(actor, permission).filter((way) => leadsTo(way, place));
}

export function holdsAt(actor: Actor, permission: Permission, place: Place): boolean {
  return waysInto(actor, permission, place).length > 0;
}

export function permissionsAt(actor: Actor, place: Place): Permission[] {
  return permissions.filter((permission) => holdsAt(actor, permission, place));
}

export function waysOnto(actor: Actor, permission: Permission, document: DocumentFacts): Way[] {
  // In the trash a document is left to those who delete in its place, and its records to its auditors.
  const needsRestorer = document.trashedAt && permission !== "document.delete" && permission !== "audit.read";
  if (needsRestorer && !holdsOn(actor, "document.delete", document)) return [];
  const outsider = document.internal && document.originatorId !== actor.organizationId;
  return waysToDocuments(actor, permission).filter(
    (way) => leadsTo(way, document) && (way.via === "global" || !outsider),
  );
}

export function holdsOn(actor: Actor, permission: Permission, document: DocumentFacts): boolean {
  return waysOnto(actor, permission, document).length > 0;
}

/**
 * Whether a new document may be put where it says. `parties` are those of its contract, or of any
 * contract of its project if it names none. Filing in another organization's name is Document Control's work.
 */
export function mayFile(actor: Actor, document: DocumentFacts, parties: readonly number[]): boolean {
  const takesPart = parties.includes(document.originatorId) || document.organizationId === document.originatorId;
  const asOriginator = document.originatorId === actor.organizationId;
  return waysOnto(actor, "document.create", document).some((way) => {
    if (way.via === "global") return true;
    if (way.via === "originator") return takesPart;
    return asOriginator || (takesPart && holdsAt(actor, "document.import", document));
  });
}
