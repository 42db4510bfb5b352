import { eq } from "drizzle-orm";
import { z } from "zod";
import { grants, signInFailures, users } from "@/db/schema";
import { grantSummary, listGrants } from "@/server/features/access/grants/list-grants";
import { asActor, findManagedUser } from "@/server/features/accounts/find-user";
import { device, listDevices } from "@/server/features/auth/sessions/devices";
import { delayedUntil, nameHash } from "@/server/features/auth/sign-in-limits";
import { deliveryFailures } from "@/server/features/outbox/failures";
import { factorsOf } from "@/server/guard/caller/factors";
import type { SessionContext } from "@/server/guard/context";
import { outranks, supervises } from "@/server/guard/reach/authorize";
import { knownScopes } from "@/server/guard/reach/filters";
import { selectUsers, type UserSummary, userSummary } from "./list-users";

export const userDetail = userSummary.extend({
  /** Sign-ins from new devices are being delayed after many failures. */
  locked: z.boolean(),
  /** False if the user is a higher administrator than the caller, who may then only look. */
  manageable: z.boolean(),
  /** The user holds no more than the caller, who may then also make links, change the email, move and enable. */
  outranked: z.boolean(),
  secondFactor: z.boolean(),
  grants: z.array(grantSummary),
  /** How many more lie in places that the caller does not know. */
  otherGrants: z.number(),
  /** Those, for `access.revoke`. */
  otherGrantIds: z.array(z.string()),
  sessions: z.array(device),
  /** Why mail to them is held up, or was given up in the last week. */
  mailFailure: z.object({ cause: z.string(), waiting: z.boolean() }).nullable(),
});

export async function getUser(ctx: SessionContext, username: string): Promise<z.input<typeof userDetail>> {
  const user = await findManagedUser(ctx, username);
  const [summary] = await selectUsers(ctx, eq(users.id, user.id), 1);
  const [failures] = await ctx.db
    .select()
    .from(signInFailures)
    .where(eq(signInFailures.nameHash, nameHash(ctx, username)));
  const target = await asActor(ctx, user);
  const manageable = supervises(ctx.actor, target, ctx.now());
  const shown = await listGrants(ctx, [eq(grants.userId, user.id), knownScopes(ctx.actor)]);
  const otherGrantIds = target.grants.map(({ id }) => id).filter((id) => !shown.some((grant) => grant.id === id));
  const { cause, waiting } = await deliveryFailures(ctx, "mail-1", user.id);
  return {
    ...(summary as UserSummary),
    locked: failures !== undefined && delayedUntil(failures) > 0,
    manageable,
    outranked: outranks(ctx.actor, target),
    secondFactor: (await factorsOf(ctx, user.id)).any,
    grants: shown,
    otherGrants: otherGrantIds.length,
    otherGrantIds,
    sessions: manageable ? await listDevices(ctx, user.id) : [],
    mailFailure: cause === null ? null : { cause, waiting: waiting > 0 },
  };
}
