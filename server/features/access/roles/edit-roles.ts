import { and, eq, ne } from "drizzle-orm";
import { z } from "zod";
import { grants, roles } from "@/db/schema";
import { isAdministrative, type Permission, permissions } from "@/domain/permissions";
import { EVERYWHERE, organizationPlace } from "@/domain/place";
import { findOrganization, refuseTwin } from "@/server/features/places/find";
import { requireRecent } from "@/server/guard/caller/recent";
import type { ActorContext } from "@/server/guard/context";
import { requireAll, requireAt } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { loadGrants, unexpired } from "@/server/guard/reach/load-grants";
import { holdsAt } from "@/server/guard/reach/ways";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { code, label, text } from "@/server/platform/text/fields";
import { findRole, type Role } from "./find-role";

const chosen = z
  .array(z.enum(permissions))
  .min(1, "validation.noPermission")
  .transform((list) => permissions.filter((permission) => list.includes(permission)))
  .refine(
    (list) => list.includes("document.read") || !list.some((permission) => permission.startsWith("document.")),
    "validation.needsRead",
  );

export const newRole = z.strictObject({ name: text(80), permissions: chosen, organization: code.nullish() });
export const roleChanges = z.strictObject({ name: label(80), newName: text(80).optional(), permissions: chosen });

function requireKeeper(
  ctx: ActorContext,
  role: Pick<Role, "name" | "organizationId">,
  involved: readonly Permission[],
): void {
  const entity = { type: "role", id: role.name } as const;
  const place = organizationPlace(role.organizationId);
  requireAt(ctx.actor, "role.manage", place, entity);
  requireAll(ctx.actor, { permissions: involved, place, expiresAt: ctx.now() }, entity);
}

async function findCustomRole(ctx: ActorContext, name: string): Promise<Role> {
  const role = await findRole(ctx, name);
  if (role.builtIn) throw new AppError("BUILT_IN_ROLE", { values: { name: role.name } });
  return role;
}

/** Without an organization, a global administrator's role is shared by the site, and anyone else's is their organization's. */
export function createRole(ctx: ActorContext, input: z.output<typeof newRole>): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const fallback = holdsAt(tx.actor, "role.manage", EVERYWHERE) ? null : tx.actor.organizationId;
    const organizationId = input.organization ? (await findOrganization(tx, input.organization)).id : fallback;
    const role = { name: input.name, permissions: input.permissions, organizationId };
    requireKeeper(tx, role, role.permissions);
    await refuseTwin(tx, "name", roles.name, role.name);
    await tx.db.insert(roles).values(role);
    await record(tx, {
      action: "ROLE_CREATED",
      entity: { type: "role", id: role.name },
      scope: { organizationId },
      details: { new: input },
    });
  });
}

export function updateRole(ctx: ActorContext, input: z.output<typeof roleChanges>): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const role = await findCustomRole(tx, input.name);
    const entity = { type: "role", id: role.name } as const;
    const involved = [...role.permissions, ...input.permissions];
    requireKeeper(tx, role, involved);
    // An edit changes every grant of the role, so it needs what making each of them would.
    for (const grant of await loadGrants(tx.db, and(eq(grants.roleId, role.id), unexpired(tx.now())))) {
      requireAll(tx.actor, { ...grant, permissions: involved }, entity);
    }
    if (isAdministrative(input.permissions.filter((name) => !role.permissions.includes(name)))) requireRecent(tx);
    const changed = { name: input.newName ?? role.name, permissions: input.permissions };
    if (changed.name !== role.name) await refuseTwin(tx, "newName", roles.name, changed.name, ne(roles.id, role.id));
    await tx.db.update(roles).set(changed).where(eq(roles.id, role.id));
    const details = { old: { name: role.name, permissions: role.permissions }, new: changed };
    await record(tx, { action: "ROLE_UPDATED", entity, scope: { organizationId: role.organizationId }, details });
  });
}

export function deleteRole(ctx: ActorContext, name: string): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const role = await findCustomRole(tx, name);
    requireKeeper(tx, role, role.permissions);
    const count = await tx.db.$count(grants, and(eq(grants.roleId, role.id), unexpired(tx.now())));
    if (count > 0) throw new AppError("ROLE_IN_USE", { values: { name: role.name, count } });
    await tx.db.delete(grants).where(eq(grants.roleId, role.id));
    await tx.db.delete(roles).where(eq(roles.id, role.id));
    const details = { old: { name: role.name, permissions: role.permissions } };
    await record(tx, {
      action: "ROLE_DELETED",
      entity: { type: "role", id: role.name },
      scope: { organizationId: role.organizationId },
      details,
    });
  });
}
