import { and, eq, sql } from "drizzle-orm";
import { contracts, grants, organizations, passwords, projects, users } from "@/db/schema";
import { roleName } from "@/domain/role-names";
import type { Actor, Grant, User } from "@/server/guard/actor";
import type { ActorContext, Context } from "@/server/guard/context";
import { grantBeyond, outranks, supervises } from "@/server/guard/reach/authorize";
import { knownScopes, userFilter } from "@/server/guard/reach/filters";
import { grantProject, grantsOf } from "@/server/guard/reach/load-grants";
import { aboutUser } from "@/server/guard/record/about";
import type { ErrorDetails } from "@/server/platform/errors/app-error";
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

const exceeds = (user: User, more?: ErrorDetails): AppError =>
  new AppError("EXCEEDS_OWN_RIGHTS", { denied: { entity: aboutUser(user).entity }, ...more });

/** Names a grant, as far as the caller knows its place. */
async function inTheWay(ctx: ActorContext, { id, role }: Grant): Promise<ErrorDetails> {
  const [known] = await ctx.db
    .select({ scope: sql<string>`concat_ws(' / ', ${organizations.code}, ${projects.code}, ${contracts.code})` })
    .from(grants)
    .leftJoin(organizations, eq(organizations.id, grants.organizationId))
    .leftJoin(contracts, eq(contracts.id, grants.contractId))
    .leftJoin(projects, grantProject)
    .where(and(eq(grants.id, id), knownScopes(ctx.actor)));
  if (!known) return { cause: "unknownGrantInTheWay" };
  return {
    cause: "grantInTheWay",
    values: {
      role: roleName(role, (key) => translate(ctx.request.locale, key)),
      scope: known.scope || translate(ctx.request.locale, "audit.everywhere"),
    },
  };
}

export function refuseErased(user: User): void {
  if (user.erasedAt) throw new AppError("USER_ERASED", { field: "username", values: { name: user.username } });
}

export async function requireSupervised(ctx: ActorContext, user: User): Promise<void> {
  if (!supervises(ctx.actor, await asActor(ctx, user), ctx.now())) throw exceeds(user);
}

/** A managed user whose account the caller may also change: one who is no higher administrator, and is not erased. */
export async function findSupervised(ctx: ActorContext, username: string): Promise<User> {
  const user = await findManagedUser(ctx, username);
  await requireSupervised(ctx, user);
  refuseErased(user);
  return user;
}

/** For whatever opens a way into an account: it must hold no more than the caller does. */
export async function requireOutranked(ctx: ActorContext, user: User): Promise<void> {
  const target = await asActor(ctx, user);
  if (outranks(ctx.actor, target)) return;
  const grant = grantBeyond(ctx.actor, target);
  throw exceeds(user, grant && (await inTheWay(ctx, grant)));
}
