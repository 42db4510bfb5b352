import { and, eq, isNull } from "drizzle-orm";
import { grants, instance, passwords, roles, users } from "@/db/schema";
import { SUPERADMIN } from "@/domain/permissions";
import { AppError } from "@/server/platform/errors/app-error";
import { grantsOf, narrowTo } from "../actor";
import { type Context, inTransaction } from "../context";

/** The caller as the database has them now, for work that has waited or taken long. */
export async function withCurrentActor<C extends Context>(ctx: C): Promise<C> {
  if (!ctx.actor?.id) return ctx;
  const [user] = await ctx.db.select().from(users).where(eq(users.id, ctx.actor.id));
  if (!user?.active) throw new AppError("SESSION_ENDED");
  const held = await grantsOf(ctx.db, user.id, ctx.now());
  return {
    ...ctx,
    actor: { ...ctx.actor, organizationId: user.organizationId, grants: narrowTo(ctx.actor.token, held) },
  };
}

/**
 * The transaction for anything that changes who may do what. Such changes run one at a time across
 * all processes, each judged by the rights that the one before it left.
 */
export async function changeAccess<C extends Context, T>(ctx: C, change: (ctx: C) => Promise<T>): Promise<T> {
  try {
    return await inTransaction(ctx, async (tx) => {
      await tx.db.select().from(instance).for("update");
      return change(await withCurrentActor(tx));
    });
  } finally {
    ctx.sessionCache.clear();
  }
}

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
