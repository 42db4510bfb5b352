import { and, eq, isNull } from "drizzle-orm";
import { grants, passwords, roles, users } from "@/db/schema";
import { SUPERADMIN } from "@/domain/permissions";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";

/** Call it inside `changeAccess`, after the change. */
export async function keepOneSuperadmin(ctx: Context): Promise<void> {
  const [remaining] = await ctx.db
    .select({ id: grants.id })
    .from(grants)
    .innerJoin(roles, eq(roles.id, grants.roleId))
    .innerJoin(users, eq(users.id, grants.userId))
    .innerJoin(passwords, eq(passwords.userId, users.id))
    .where(and(eq(roles.name, SUPERADMIN), eq(users.active, true), isNull(grants.expiresAt)))
    .limit(1);
  if (!remaining) throw new AppError("LAST_SUPERADMIN");
}
