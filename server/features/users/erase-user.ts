import { eq, or } from "drizzle-orm";
import * as schema from "@/db/schema";
import { normalizeUsername } from "@/domain/username";
import { removeGrant } from "@/server/features/access/grants/revoke";
import { openContact, sealContact } from "@/server/features/accounts/contact";
import { findSupervised, requireOutranked } from "@/server/features/accounts/find-user";
import { clearFailures, codeGuesser } from "@/server/features/auth/sign-in-limits";
import { discardWaiting } from "@/server/features/outbox/discard-waiting";
import type { User } from "@/server/guard/actor";
import { requireRecent } from "@/server/guard/caller/recent";
import type { ActorContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";

const { grants, links, users } = schema;

/** Stands wherever the name was shown, in any language. The username would tell other parties more than they saw before. */
const NO_NAME = "–";

/** A test fails for any other column that still names an erased user. The bytes of an unfinished upload go with the sweep. */
const ownRows = [
  schema.passwords,
  schema.totpFactors,
  schema.recoveryCodes,
  schema.passkeys,
  schema.challenges,
  schema.ssoLinks,
  schema.apiTokens,
  schema.sessions,
  schema.knownDevices,
  schema.savedViews,
  schema.documentReads,
  schema.uploads,
];

async function discardMail(tx: ActorContext, user: User): Promise<void> {
  const names = [user.username, normalizeUsername(openContact(tx, user).email ?? user.username)];
  await discardWaiting(tx, "mail-1", (mail) => mail.user.id === user.id);
  await discardWaiting(tx, "forgot-password-1", ({ typed }) => names.includes(normalizeUsername(typed)));
}

export function eraseUser(ctx: ActorContext, username: string): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const user = await findSupervised(tx, username);
    await requireOutranked(tx, user);
    requireRecent(tx);
    if (user.active) throw new AppError("USER_NOT_DISABLED", { values: { name: username } });

    for (const { id } of await tx.db.select().from(grants).where(eq(grants.userId, user.id)))
      await removeGrant(tx, id, "user erased");
    for (const table of ownRows) await tx.db.delete(table).where(eq(table.userId, user.id));
    // Those that they issued stopped working when they were disabled.
    await tx.db.delete(links).where(or(eq(links.userId, user.id), eq(links.issuedBy, user.id)));
    await clearFailures(tx, username);
    await clearFailures(tx, codeGuesser(user.id));
    await discardMail(tx, user);
    await tx.db
      .update(users)
      .set({
        erasedAt: tx.now(),
        name: NO_NAME,
        ...sealContact(tx, user.id, {}),
        locale: null,
        mustChangePassword: false,
        transmittalMail: false,
        readUpTo: null,
        lastSignInAt: null,
      })
      .where(eq(users.id, user.id));
    await record(tx, { action: "USER_ERASED", ...aboutUser(user), details: { username } });
  });
}
