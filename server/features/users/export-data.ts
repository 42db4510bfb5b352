import { eq } from "drizzle-orm";
import { z } from "zod";
import * as schema from "@/db/schema";
import { typedUsername } from "@/domain/username";
import { grantSummary, selectGrants } from "@/server/features/access/grants/list-grants";
import { contactField, openContact } from "@/server/features/accounts/contact";
import { asActor, findManagedUser, requireSupervised } from "@/server/features/accounts/find-user";
import { tokenSummary } from "@/server/features/auth/api-tokens/manage-tokens";
import { savedView, viewsOf } from "@/server/features/documents/list/saved-views";
import type { User } from "@/server/guard/actor";
import { factorsOf } from "@/server/guard/caller/factors";
import type { SessionContext } from "@/server/guard/context";
import { outranks } from "@/server/guard/reach/authorize";
import { knownScopes } from "@/server/guard/reach/filters";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { pageInput } from "@/server/platform/limits/paging";
import { isoTime } from "@/server/platform/text/fields";
import { activityOf, event, MOST_EVENTS } from "./activity";

const {
  apiTokens,
  grants,
  knownDevices,
  organizations,
  passkeys,
  passwords,
  recoveryCodes,
  sessions,
  ssoLinks,
  users,
} = schema;

/** `cursor` and `limit` are those of `activity`. */
export const exportQuery = z.strictObject({
  username: typedUsername,
  cursor: pageInput.cursor,
  limit: z.number().int().min(1).max(MOST_EVENTS).optional(),
});

/** Whole rows go in, and only the fields named here come out: never a hash, a key or a secret. */
export const personalData = z.object({
  exportedAt: isoTime,
  account: z.object({
    id: z.string(),
    username: z.string(),
    name: z.string(),
    organization: z.string().nullable(),
    email: z.string().nullable(),
    phone: z.string().nullable(),
    damaged: z.array(contactField),
    locale: z.string().nullable(),
    transmittalMail: z.boolean(),
    active: z.boolean(),
    createdAt: isoTime,
    lastSignInAt: isoTime.nullable(),
    erasedAt: isoTime.nullable(),
  }),
  grants: z.array(grantSummary.pick({ role: true, scope: true, expiresAt: true })),
  passwords: z.array(z.object({ createdAt: isoTime })),
  authenticatorApp: z.boolean(),
  recoveryCodesLeft: z.number(),
  passkeys: z.array(z.object({ name: z.string(), createdAt: isoTime, lastUsedAt: isoTime.nullable() })),
  singleSignOn: z.array(z.object({ createdAt: isoTime })),
  apiTokens: z.array(tokenSummary),
  sessions: z.array(
    z.object({
      client: z.string(),
      ipAddress: z.string().nullable(),
      userAgent: z.string().nullable(),
      createdAt: isoTime,
      lastActiveAt: isoTime,
      endedAt: isoTime.nullable(),
    }),
  ),
  knownDevices: z.array(z.object({ lastSeenAt: isoTime })),
  savedViews: z.array(savedView),
  /** How many more there are, which the caller may not see. */
  withheld: z.object({ grants: z.number(), savedViews: z.number() }),
  activity: z.array(event),
  nextCursor: z.string().nullable(),
});

async function findSubject(ctx: SessionContext, username: string): Promise<User> {
  if (username === ctx.actor.username)
    return (await ctx.db.select().from(users).where(eq(users.id, ctx.actor.id)))[0] as User;
  const user = await findManagedUser(ctx, username);
  await requireSupervised(ctx, user);
  return user;
}

export async function exportData(
  ctx: SessionContext,
  input: z.output<typeof exportQuery>,
): Promise<z.input<typeof personalData>> {
  const { db } = ctx;
  const user = await findSubject(ctx, input.username);
  const { id } = user;
  const { items: activity, nextCursor } = await activityOf(ctx, user, input);
  await record(ctx, { action: "USER_DATA_EXPORTED", ...aboutUser(user), details: { username: user.username } });

  const [employer] = await db
    .select()
    .from(organizations)
    .where(eq(organizations.id, user.organizationId ?? 0));
  const shownGrants = await selectGrants(ctx, [eq(grants.userId, id), knownScopes(ctx.actor)]);
  const views = await viewsOf(ctx, id);
  // A view's search words may come from any document that the user reaches.
  const shownViews = id === ctx.actor.id || outranks(ctx.actor, await asActor(ctx, user)) ? views : [];
  return {
    exportedAt: ctx.now(),
    account: { ...user, ...openContact(ctx, user), organization: employer?.code ?? null },
    grants: shownGrants,
    passwords: await db.select().from(passwords).where(eq(passwords.userId, id)),
    authenticatorApp: (await factorsOf(ctx, id)).kinds.includes("totp"),
    recoveryCodesLeft: await db.$count(recoveryCodes, eq(recoveryCodes.userId, id)),
    passkeys: await db.select().from(passkeys).where(eq(passkeys.userId, id)),
    singleSignOn: await db.select().from(ssoLinks).where(eq(ssoLinks.userId, id)),
    apiTokens: await db.select().from(apiTokens).where(eq(apiTokens.userId, id)),
    sessions: await db.select().from(sessions).where(eq(sessions.userId, id)).orderBy(sessions.createdAt),
    knownDevices: await db.select().from(knownDevices).where(eq(knownDevices.userId, id)),
    savedViews: shownViews,
    withheld: {
      grants: (await db.$count(grants, eq(grants.userId, id))) - shownGrants.length,
      savedViews: views.length - shownViews.length,
    },
    activity,
    nextCursor,
  };
}
