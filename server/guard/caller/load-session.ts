import { and, eq } from "drizzle-orm";
import { organizations, passwords, sessions, users } from "@/db/schema";
import type { Context } from "../context";
import { grantsOf } from "../reach/load-grants";
import type { Account, Session } from "../session";
import { hasFactor, policyAsksForFactor } from "./factors";

const DAY_MS = 86_400_000;

export async function loadAccount(ctx: Context, userId: string): Promise<Account | undefined> {
  const [row] = await ctx.db
    .select({ user: users, organization: organizations.code, passwordSetAt: passwords.createdAt, hasFactor })
    .from(users)
    .leftJoin(organizations, eq(organizations.id, users.organizationId))
    .leftJoin(passwords, and(eq(passwords.userId, users.id), eq(passwords.replaced, false)))
    .where(eq(users.id, userId));
  if (!row) return undefined;
  const { user, organization } = row;
  const maxAge = ctx.settings.PASSWORD_MAX_AGE_DAYS * DAY_MS;
  const tooOld = maxAge > 0 && row.passwordSetAt !== null && ctx.now().getTime() - row.passwordSetAt.getTime() > maxAge;
  const grants = await grantsOf(ctx.db, user.id, ctx.now());
  const mustAddFactor = !row.hasFactor && policyAsksForFactor(ctx, grants);
  return { user, organization, mustChangePassword: user.mustChangePassword || tooOld, mustAddFactor, grants };
}

export async function loadSession(ctx: Context, id: string): Promise<Session | undefined> {
  const [session] = await ctx.db.select().from(sessions).where(eq(sessions.id, id));
  const account = session && (await loadAccount(ctx, session.userId));
  return account && { ...session, ...account };
}
