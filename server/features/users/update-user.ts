import { eq } from "drizzle-orm";
import { z } from "zod";
import { grants, links, organizations, users } from "@/db/schema";
import { levelOf } from "@/domain/place";
import { typedUsername } from "@/domain/username";
import { removeGrant } from "@/server/features/access/grants/revoke";
import { type Contact, email, openContact, phone, sealContact } from "@/server/features/accounts/contact";
import { findSupervised, requireOutranked } from "@/server/features/accounts/find-user";
import { tellUser } from "@/server/features/accounts/mail-user";
import { endSessionsAndTokens } from "@/server/features/auth/sessions/end-sessions";
import type { User } from "@/server/guard/actor";
import { requireRecent } from "@/server/guard/caller/recent";
import type { ActorContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { loadGrants } from "@/server/guard/reach/load-grants";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { code, text } from "@/server/platform/text/fields";
import { findEmployer } from "./create-user";

export const userChanges = z.strictObject({
  username: typedUsername,
  name: text(200).optional(),
  organization: code.optional(),
  email: email.nullish(),
  phone: phone.nullish(),
});

/** Someone who changes employer must not carry access to the old one's documents along. */
async function move(ctx: ActorContext, user: User, to: string): Promise<void> {
  const [from] = await ctx.db
    .select()
    .from(organizations)
    .where(eq(organizations.id, user.organizationId ?? 0));
  if (from?.code.toLowerCase() === to.toLowerCase()) return;
  await requireOutranked(ctx, user);
  const employer = await findEmployer(ctx, to);
  await ctx.db.update(users).set({ organizationId: employer.id }).where(eq(users.id, user.id));
  // Whoever holds one of these, at the old employer, would otherwise open the new one's documents.
  await endSessionsAndTokens(ctx, user.id);
  await ctx.db.delete(links).where(eq(links.userId, user.id));
  for (const grant of await loadGrants(ctx.db, eq(grants.userId, user.id))) {
    if (levelOf(grant.place) !== "global") await removeGrant(ctx, grant.id, "user moved");
  }
  const details = {
    username: user.username,
    old: { organization: from?.code ?? null },
    new: { organization: employer.code },
  };
  await record(ctx, { action: "USER_MOVED", ...aboutUser(user), details });
}

export function updateUser(ctx: ActorContext, input: z.output<typeof userChanges>): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const user = await findSupervised(tx, input.username);
    const old = openContact(tx, user);
    const { name = user.name } = input;
    const changes = (field: keyof Contact): boolean =>
      input[field] !== undefined && (input[field] !== old[field] || old.damaged.includes(field));
    const [emailChanged, phoneChanged] = [changes("email"), changes("phone")];
    if (emailChanged) {
      await requireOutranked(tx, user);
      requireRecent(tx);
      await tellUser(tx, user, "EMAIL_CHANGED");
    }
    const { phone, ...address } = sealContact(tx, user.id, input);
    await tx.db
      .update(users)
      .set({ name, ...(emailChanged && address), ...(phoneChanged && { phone }) })
      .where(eq(users.id, user.id));
    // A link that went to the old address must not outlive it.
    if (user.email && emailChanged) await tx.db.delete(links).where(eq(links.userId, user.id));
    await record(tx, {
      action: "USER_UPDATED",
      ...aboutUser(user),
      details: {
        username: user.username,
        old: { name: user.name },
        new: { name },
        emailChanged,
        phoneChanged,
      },
    });
    if (input.organization) await move(tx, user, input.organization);
  });
}
