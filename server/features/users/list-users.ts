import { and, eq, gt, not, or, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { grants, organizations, users } from "@/db/schema";
import { contactField, hasEmail, openContact } from "@/server/features/accounts/contact";
import { hasPassword } from "@/server/features/accounts/find-user";
import { isCalled } from "@/server/features/accounts/is-called";
import type { ActorContext } from "@/server/guard/context";
import { userFilter } from "@/server/guard/reach/filters";
import { unexpired } from "@/server/guard/reach/load-grants";
import { type Page, pageInput, readPage } from "@/server/platform/limits/paging";
import { code, isoTime } from "@/server/platform/text/fields";

export const userQuery = z.strictObject({
  ...pageInput,
  query: z.string().trim().max(254).optional(),
  organization: code.optional(),
  hasAccess: z.boolean().optional(),
});

export const userSummary = z.object({
  id: z.string(),
  username: z.string(),
  name: z.string(),
  organization: z.string().nullable(),
  email: z.string().nullable(),
  phone: z.string().nullable(),
  /** Those of the two that are stored but do not decrypt. They are null here, until they are replaced. */
  damaged: z.array(contactField),
  active: z.boolean(),
  erasedAt: isoTime.nullable(),
  /** Has no password yet. */
  invited: z.boolean(),
  /** Holds a grant that has not expired. */
  hasAccess: z.boolean(),
  mustChangePassword: z.boolean(),
  lastSignInAt: isoTime.nullable(),
});

export type UserSummary = z.input<typeof userSummary>;

function holdsGrant(ctx: ActorContext): SQL {
  return sql`(exists (select 1 from ${grants} where ${and(eq(grants.userId, users.id), unexpired(ctx.now()))}))`;
}

export async function selectUsers(
  ctx: ActorContext,
  where: ReturnType<typeof and>,
  limit: number,
): Promise<UserSummary[]> {
  const invited = not(hasPassword).mapWith(Boolean);
  const rows = await ctx.db
    .select({ user: users, organization: organizations.code, invited, hasAccess: holdsGrant(ctx).mapWith(Boolean) })
    .from(users)
    .leftJoin(organizations, eq(organizations.id, users.organizationId))
    .where(and(userFilter(ctx.actor, "user.manage"), where))
    .orderBy(users.username)
    .limit(limit);
  return rows.map(({ user, ...more }) => ({ ...user, ...more, ...openContact(ctx, user) }));
}

export function listUsers(ctx: ActorContext, input: z.output<typeof userQuery>): Promise<Page<UserSummary>> {
  const { query, organization, hasAccess } = input;
  const matching = query ? or(isCalled(query), hasEmail(ctx, query)) : undefined;
  const granted = hasAccess === undefined ? undefined : eq(holdsGrant(ctx), hasAccess);
  const member = organization ? eq(organizations.code, organization) : undefined;
  return readPage(ctx, input, {
    key: z.string(),
    rows: (after, limit) =>
      selectUsers(ctx, and(matching, member, granted, after ? gt(users.username, after) : undefined), limit),
    keyOf: (user) => user.username,
  });
}
