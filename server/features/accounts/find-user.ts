import { and, eq, sql } from "drizzle-orm";
import { contracts, organizations, passwords, projects, users } from "@/db/schema";
import type { Actor, Grant, User } from "@/server/guard/actor";
import type { ActorContext, Context } from "@/server/guard/context";
import { grantBeyond, outranks, supervises } from "@/server/guard/reach/authorize";
import { userFilter } from "@/server/guard/reach/filters";
import { grantsOf } from "@/server/guard/reach/load-grants";
import { aboutUser } from "@/server/guard/record/about";
import { AppError, unknownName } from "@/server/platform/errors/app-error";
import { translate } from "@/server/platform/text/translate";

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

const exceeds = (user: User, inTheWay?: { role: string; scope: string }): AppError =>
  new AppError("EXCEEDS_OWN_RIGHTS", {
    denied: { entity: aboutUser(user).entity },
    cause: inTheWay && "grantInTheWay",
    values: inTheWay,
  });

async function nameGrant(ctx: Context, { role, place }: Grant): Promise<{ role: string; scope: string }> {
  const codeIn = async (
    table: typeof organizations | typeof projects | typeof contracts,
    id: number | null,
  ): Promise<string[]> =>
    (
      await ctx.db
        .select({ code: table.code })
        .from(table)
        .where(eq(table.id, id ?? 0))
    ).map(({ code }) => code);
  const codes = place.projectId
    ? [...(await codeIn(projects, place.projectId)), ...(await codeIn(contracts, place.contractId))]
    : await codeIn(organizations, place.organizationId);
  return { role, scope: codes.join(" / ") || translate(ctx.request.locale, "audit.everywhere") };
}

/** A managed user whose account the caller may also change: one who is no higher administrator. */
export async function findSupervised(ctx: ActorContext, username: string): Promise<User> {
  const user = await findManagedUser(ctx, username);
  if (!supervises(ctx.actor, await asActor(ctx, user), ctx.now())) throw exceeds(user);
  return user;
}

/** For whatever opens a way into an account: it must hold no more than the caller does. */
export async function requireOutranked(ctx: ActorContext, user: User): Promise<void> {
  const target = await asActor(ctx, user);
  if (outranks(ctx.actor, target)) return;
  const grant = grantBeyond(ctx.actor, target);
  throw grant ? exceeds(user, await nameGrant(ctx, grant)) : exceeds(user);
}
