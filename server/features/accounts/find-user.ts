import { and, eq, sql } from "drizzle-orm";
import { passwords, users } from "@/db/schema";
import type { Actor, User } from "@/server/guard/actor";
import type { ActorContext, Context } from "@/server/guard/context";
import { outranks, supervises } from "@/server/guard/reach/authorize";
import { userFilter } from "@/server/guard/reach/filters";
import { grantsOf } from "@/server/guard/reach/load-grants";
import { aboutUser } from "@/server/guard/record/about";
import { AppError, unknownName } from "@/server/platform/errors/app-error";

export const hasPassword = sql`exists (select 1 from ${passwords} where user_id = ${users}.id)`;

/** In a transaction: sign-ins and changes to the account wait until it ends. */
export async function lockUser(ctx: Context, id: string): Promise<User | undefined> {
  return (await ctx.db.select().from(users).where(eq(users.id, id)).for("update"))[0];
}

export async function asActor(ctx: Context, user: User): Promise<Actor> {
  const { id, username, organizationId } = user;
  return { id, username, organizationId, grants: await grantsOf(ctx.db, id, ctx.now()) };
}

export async function findManagedUser(ctx: ActorContext, username: string): Promise<User> {
  const [user] = await ctx.db
    .select()
    .from(users)
    .where(and(eq(users.username, username), userFilter(ctx.actor, "user.manage")));
  if (!user) throw unknownName("username", username, { type: "user", id: username });
  return user;
}

const exceeds = (user: User): AppError =>
  new AppError("EXCEEDS_OWN_RIGHTS", { denied: { entity: aboutUser(user).entity } });

/** A managed user whose account the caller may also change: one who is no higher administrator. */
export async function findSupervised(ctx: ActorContext, username: string): Promise<User> {
  const user = await findManagedUser(ctx, username);
  if (!supervises(ctx.actor, await asActor(ctx, user), ctx.now())) throw exceeds(user);
  return user;
}

/** For whatever opens a way into an account: it must hold no more than the caller does. */
export async function requireOutranked(ctx: ActorContext, user: User): Promise<void> {
  if (!outranks(ctx.actor, await asActor(ctx, user))) throw exceeds(user);
}
