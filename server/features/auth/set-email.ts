import { eq } from "drizzle-orm";
import { links, users } from "@/db/schema";
import { sealContact } from "@/server/features/accounts/contact";
import type { SessionContext } from "@/server/guard/context";
import { changeOwnCredentials } from "./factors/manage-factors";

/** The notice of it goes to the old address. */
export function setOwnEmail(ctx: SessionContext, address: string | null): Promise<void> {
  const { id } = ctx.actor;
  return changeOwnCredentials(ctx, { action: "EMAIL_CHANGED" }, async (tx) => {
    const { email, emailHash, emailMark } = sealContact(tx, id, { email: address });
    await tx.db.update(users).set({ email, emailHash, emailMark }).where(eq(users.id, id));
    await tx.db.delete(links).where(eq(links.userId, id));
  });
}
