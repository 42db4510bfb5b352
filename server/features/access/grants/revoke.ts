import { eq } from "drizzle-orm";
import { grants } from "@/db/schema";
import type { ActorContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { holdsAt } from "@/server/guard/reach/ways";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { keepOneSuperadmin } from "./last-superadmin";
import { selectGrants } from "./list-grants";

/** The caller has checked the right to do this, inside `changeAccess`. */
export async function removeGrant(ctx: ActorContext, id: string, cause?: string): Promise<void> {
  const [grant] = await selectGrants(ctx, [eq(grants.id, id)]);
  if (!grant) return;
  const { username, role, scope, expiresAt } = grant;
  // The record names the place, so it goes to the employer only where the employer has had a part.
  const employer = cause === "party left" || cause === "owner changed" ? grant.user.organizationId : null;
  await ctx.db.delete(grants).where(eq(grants.id, id));
  await record(ctx, {
    action: "ACCESS_REVOKED",
    entity: { type: "grant", id },
    scope: { ...grant.place, parties: employer ? [employer] : [] },
    details: { old: { username, role, scope, expiresAt }, cause },
  });
}

export function revokeAccess(ctx: ActorContext, id: string): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const denied = { entity: { type: "grant", id } } as const;
    const [grant] = await selectGrants(tx, [eq(grants.id, id)]);
    if (!grant || !(grant.revocable || holdsAt(tx.actor, "access.grant", grant.place)))
      throw new AppError("NOT_FOUND", { denied });
    if (!grant.revocable) throw new AppError("EXCEEDS_OWN_RIGHTS", { denied });
    await removeGrant(tx, id);
    if (grant.scope.level === "global") await keepOneSuperadmin(tx);
  });
}
