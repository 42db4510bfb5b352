import { and, eq } from "drizzle-orm";
import { roles } from "@/db/schema";
import { isPermission, type Permission } from "@/domain/permissions";
import type { ActorContext } from "@/server/guard/context";
import { knownRoles } from "@/server/guard/reach/filters";
import { unknownName } from "@/server/platform/errors/app-error";

export type Role = Omit<typeof roles.$inferSelect, "permissions"> & { permissions: Permission[] };

export async function findRole(ctx: ActorContext, name: string): Promise<Role> {
  const [role] = await ctx.db
    .select()
    .from(roles)
    .where(and(eq(roles.name, name), knownRoles(ctx.actor)));
  if (!role) throw unknownName("role", name, { type: "role", id: name });
  return { ...role, permissions: role.permissions.filter(isPermission) };
}
