import { eq, sql } from "drizzle-orm";
import { instance, users } from "@/db/schema";
import { AppError } from "@/server/platform/errors/app-error";
import { narrowTo } from "../actor";
import { type Context, inTransaction } from "../context";
import { preparedSelect } from "../rows/prepared";
import { grantsOf } from "./load-grants";

const selectUser = preparedSelect((db) =>
  db
    .select()
    .from(users)
    .where(eq(users.id, sql.placeholder("id"))),
);

/** The caller as the database has them now, for work that has waited or taken long. */
export async function withCurrentActor<C extends Context>(ctx: C): Promise<C> {
  if (!ctx.actor?.id) return ctx;
  const [user] = await selectUser(ctx.db, { id: ctx.actor.id });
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
