import { isDeepStrictEqual } from "node:util";
import { and, eq } from "drizzle-orm";
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { grants, users } from "@/db/schema";
import { isAdministrative, SUPERADMIN } from "@/domain/permissions";
import { typedUsername } from "@/domain/username";
import { refuseErased } from "@/server/features/accounts/find-user";
import { hasSuspendedLink } from "@/server/features/auth/links";
import { scope } from "@/server/features/places/find-scope";
import { requireRecent } from "@/server/guard/caller/recent";
import type { ActorContext } from "@/server/guard/context";
import { requireAll } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { grantsOf } from "@/server/guard/reach/load-grants";
import { record } from "@/server/guard/record/record";
import { AppError, unknownName } from "@/server/platform/errors/app-error";
import { dayOrTime, label } from "@/server/platform/text/fields";
import { lastMoment } from "@/server/platform/text/local-day";
import { findRole } from "../roles/find-role";
import { candidatesAt, findGrantingScope } from "./candidates";

export const newGrant = z.strictObject({
  username: typedUsername,
  role: label(80),
  scope,
  expiresAt: dayOrTime.nullish(),
});

export const madeGrant = z.object({
  id: z.string(),
  /** The user now holds more than whoever made their open invitation or reset link, which therefore stopped working. */
  linkSuspended: z.boolean(),
});

/** Call it inside `changeAccess`. Granting what is already granted changes nothing. */
export async function addGrant(
  ctx: ActorContext,
  input: z.output<typeof newGrant>,
): Promise<z.input<typeof madeGrant>> {
  const { username } = input;
  const { place, scope: where } = await findGrantingScope(ctx, input.scope);
  const [user] = await ctx.db
    .select()
    .from(users)
    .where(and(eq(users.username, username), await candidatesAt(ctx, place)));
  if (!user) throw unknownName("username", username, { type: "user", id: username });
  refuseErased(user);
  const role = await findRole(ctx, input.role);
  const expiresAt = input.expiresAt ? lastMoment(input.expiresAt, ctx.settings.TIME_ZONE) : null;
  if (expiresAt && expiresAt <= ctx.now()) throw new AppError("EXPIRY_IN_PAST", { field: "expiresAt" });
  requireAll(ctx.actor, { permissions: role.permissions, place, expiresAt }, { type: "role", id: role.name });
  if (role.name === SUPERADMIN && where.level !== "global") throw new AppError("GLOBAL_ONLY", { field: "role" });
  if (isAdministrative(role.permissions)) requireRecent(ctx);

  const held = await grantsOf(ctx.db, user.id, ctx.now());
  const same = held.find((grant) =>
    isDeepStrictEqual([grant.role, grant.place, grant.expiresAt], [role.name, place, expiresAt]),
  );
  if (same) return { id: same.id, linkSuspended: false };
  const id = uuid();
  await ctx.db.insert(grants).values({
    id,
    userId: user.id,
    roleId: role.id,
    organizationId: where.level === "organization" ? place.organizationId : null,
    projectId: where.level === "project" ? place.projectId : null,
    contractId: place.contractId,
    expiresAt,
    grantedBy: ctx.actor.id,
    createdAt: ctx.now(),
  });
  await record(ctx, {
    action: "ACCESS_GRANTED",
    entity: { type: "grant", id },
    scope: place,
    details: { new: { username, role: role.name, scope: where, expiresAt } },
  });
  return { id, linkSuspended: await hasSuspendedLink(ctx, user) };
}

export function grantAccess(ctx: ActorContext, input: z.output<typeof newGrant>): Promise<z.input<typeof madeGrant>> {
  return changeAccess(ctx, (tx) => addGrant(tx, input));
}
