import type { users } from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import type { Place } from "@/domain/place";

export interface Grant {
  id: string;
  userId: string;
  role: string;
  permissions: readonly Permission[];
  place: Place;
  expiresAt: Date | null;
}

/** Someone whose rights are in question. `grants` holds the unexpired ones only. */
export interface Actor {
  /** Null for the operator at the command line. */
  id: string | null;
  username: string | null;
  organizationId: number | null;
  grants: readonly Grant[];
  /** The API token that the actor came with. `grants` then holds no more than it does. */
  token?: { id: string; name: string; permissions: readonly Permission[] };
}

export function narrowTo(token: Actor["token"], held: readonly Grant[]): readonly Grant[] {
  if (!token) return held;
  return held
    .map((grant) => ({ ...grant, permissions: grant.permissions.filter((name) => token.permissions.includes(name)) }))
    .filter((grant) => grant.permissions.length > 0);
}

export function roleNames(actor: Pick<Actor, "grants">): string[] {
  return [...new Set(actor.grants.map((grant) => grant.role))].sort();
}

export function holdsAnywhere(actor: Actor, permission: Permission): boolean {
  return actor.grants.some((grant) => grant.permissions.includes(permission));
}

export type User = typeof users.$inferSelect;
