import { eq } from "drizzle-orm";
import { links, users } from "@/db/schema";
import { keepOneSuperadmin } from "@/server/features/access/grants/last-superadmin";
import { findSupervised, requireOutranked } from "@/server/features/accounts/find-user";
import { endSessionsAndTokens } from "@/server/features/auth/sessions/end-sessions";
import { refuseApiToken } from "@/server/guard/caller/recent";
import type { ActorContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";

export function setActive(
  ctx: ActorContext,
  { username, active }: { username: string; active: boolean },
): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const user = await findSupervised(tx, username);
    // Enabling gives the account's rights back, and its password.
    if (active) {
      await requireOutranked(tx, user);
      refuseApiToken(tx);
    }
    await tx.db.update(users).set({ active }).where(eq(users.id, user.id));
    if (!active) {
      await keepOneSuperadmin(tx);
      // So that enabling the account again revives no old session or link.
      await endSessionsAndTokens(tx, user.id);
      await tx.db.delete(links).where(eq(links.userId, user.id));
    }
    await record(tx, {
      action: active ? "USER_ENABLED" : "USER_DISABLED",
      ...aboutUser(user),
      details: { username, old: { active: user.active }, new: { active } },
    });
  });
}
