import { and, eq, gt, like, not, or } from "drizzle-orm";
import { z } from "zod";
import { organizations, users } from "@/db/schema";
import { normalizeUsername } from "@/domain/username";
import { hasEmail, openContact } from "@/server/features/accounts/contact";
import { hasPassword } from "@/server/features/accounts/find-user";
import type { ActorContext } from "@/server/guard/context";
import { userFilter } from "@/server/guard/reach/filters";
import { type Page, pageInput, readPage } from "@/server/platform/limits/paging";
import { code, containing, isoTime } from "@/server/platform/text/fields";

export const userQuery = z.strictObject({
  ...pageInput,
  query: z.string().trim().max(254).optional(),
  organization: code.optional(),
});

export const userSummary = z.object({
  id: z.string(),
  username: z.string(),
  name: z.string(),
  organization: z.string().nullable(),
  email: z.string().nullable(),
  phone: z.string().nullable(),
  active: z.boolean(),
  /** Has no password yet. */
  invited: z.boolean(),
  mustChangePassword: z.boolean(),
  lastSignInAt: isoTime.nullable(),
});

export type UserSummary = z.input<typeof userSummary>;

export async function selectUsers(
  ctx: ActorContext,
  where: ReturnType<typeof and>,
  limit: number,
): Promise<UserSummary[]> {
  const invited = not(hasPassword).mapWith(Boolean);
  const rows = await ctx.db
    .select({ user: users, organization: organizations.code, invited })
    .from(users)
    .leftJoin(organizations, eq(organizations.id, users.organizationId))
    .where(and(userFilter(ctx.actor, "user.manage"), where))
    .orderBy(users.username)
    .limit(limit);
  return rows.map(({ user, ...more }) => ({ ...user, ...more, ...openContact(ctx, user) }));
}

export function listUsers(ctx: ActorContext, input: z.output<typeof userQuery>): Promise<Page<UserSummary>> {
  const { query, organization } = input;
  const matching = query
    ? or(
        like(users.username, containing(normalizeUsername(query))),
        like(users.name, containing(query)),
        hasEmail(ctx, query),
      )
    : undefined;
  const member = organization ? eq(organizations.code, organization) : undefined;
  return readPage(ctx, input, {
    key: z.string(),
    rows: (after, limit) =>
      selectUsers(ctx, and(matching, member, after ? gt(users.username, after) : undefined), limit),
    keyOf: (user) => user.username,
  });
}
