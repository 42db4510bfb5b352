/**
 * A scope as the path down to it: all null is global, and for a project or contract
 * `organizationId` is the project's owner.
 */
export interface Place {
  organizationId: number | null;
  projectId: number | null;
  contractId: number | null;
}

export const levels = ["global", "organization", "project", "contract"] as const;
export type Level = (typeof levels)[number];

export const EVERYWHERE: Place = { organizationId: null, projectId: null, contractId: null };

/** A user without an organization belongs to the global scope. */
export function organizationPlace(organizationId: number | null): Place {
  return { ...EVERYWHERE, organizationId };
}

export function levelOf(place: Place): Level {
  if (place.contractId !== null) return "contract";
  if (place.projectId !== null) return "project";
  return place.organizationId === null ? "global" : "organization";
}
