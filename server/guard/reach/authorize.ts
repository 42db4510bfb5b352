import type { Entity } from "@/domain/audit/entity";
import { documentPermissions, type Permission } from "@/domain/permissions";
import { EVERYWHERE, levelOf, type Place } from "@/domain/place";
import { AppError } from "@/server/platform/errors/app-error";
import { type Actor, type Grant, holdsAnywhere } from "../actor";
import { type DocumentFacts, holdsAt, waysInto, waysOnto } from "./ways";

export function requireAt(actor: Actor, permission: Permission, place: Place, entity?: Entity): void {
  if (!holdsAt(actor, permission, place)) throw new AppError("FORBIDDEN", { denied: { permission, entity } });
}

export type Rights = Pick<Grant, "permissions" | "place" | "expiresAt">;

/** Whether the actor holds all of these rights: in that place, and for at least as long. */
export function holdsAll(actor: Actor, rights: Rights): boolean {
  const outlasts = ({ expiresAt }: Grant): boolean =>
    expiresAt === null || (rights.expiresAt !== null && expiresAt >= rights.expiresAt);
  return rights.permissions.every((permission) =>
    waysInto(actor, permission, rights.place).some((way) => outlasts(way.grant)),
  );
}

export function requireAll(actor: Actor, rights: Rights, entity: Entity): void {
  if (!holdsAll(actor, rights)) throw new AppError("EXCEEDS_OWN_RIGHTS", { denied: { entity } });
}

/**
 * Whether becoming `target` would give the actor nothing new. A member of another organization also sees
 * its internal documents, which only a global grant matches: through the grants it has, or any that the
 * actor could give it.
 */
export function outranks(actor: Actor, target: Pick<Actor, "organizationId" | "grants">): boolean {
  if (grantBeyond(actor, target)) return false;
  if (actor.organizationId === target.organizationId) return true;
  const couldGive = holdsAnywhere(actor, "access.grant") ? actor.grants : [];
  return couldGive.every((grant) => {
    const permissions = grant.permissions.filter((name) => documentPermissions.includes(name));
    return holdsAll(actor, { ...grant, permissions, place: EVERYWHERE });
  });
}

/** The first grant of `target` that the actor cannot match. */
export function grantBeyond<G extends Grant>(
  actor: Actor,
  target: { organizationId: number | null; grants: readonly G[] },
): G | undefined {
  const isColleague = actor.organizationId === target.organizationId;
  return target.grants.find((grant) => !holdsAll(actor, isColleague ? grant : { ...grant, place: EVERYWHERE }));
}

/**
 * Whether the actor may stop `target`'s account and keep it in order, which gives the actor nothing. Roles in
 * projects and contracts do not count: others give those, and an employer must be able to shut out who leaves.
 */
export function supervises(actor: Actor, target: Pick<Actor, "grants">, now: Date): boolean {
  return target.grants
    .filter(({ place, permissions }) => {
      const level = levelOf(place);
      return level === "global" || (level === "organization" && permissions.includes("user.manage"));
    })
    .every((grant) => holdsAll(actor, { ...grant, expiresAt: now }));
}

/** Whether a change to a document leaves the actor no right on it that they lacked, and none for longer. */
export function gainsNothing(actor: Actor, before: DocumentFacts, after: DocumentFacts): boolean {
  const heldUntil = (permission: Permission, document: DocumentFacts): number =>
    Math.max(
      ...waysOnto(actor, permission, document).map(
        ({ grant }) => grant.expiresAt?.getTime() ?? Number.POSITIVE_INFINITY,
      ),
    );
  return documentPermissions.every((permission) => heldUntil(permission, after) <= heldUntil(permission, before));
}
