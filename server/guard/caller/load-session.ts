import { and, eq, sql } from "drizzle-orm";
import { organizations, passwords, sessions, users } from "@/db/schema";
import type { Context } from "../context";
import { grantsOf } from "../reach/load-grants";
import { preparedSelect } from "../rows/prepared";
import type { Account, Session } from "../session";
import { hasFactor, policyAsksForFactor } from "./factors";

const DAY_MS = 86_400_000;

const accountFields = { user: users, organization: organizations.code, passwordSetAt: passwords.createdAt, hasFactor };
const employer = eq(organizations.id, users.organizationId);
const currentPassword = and(eq(passwords.userId, users.id), eq(passwords.replaced, false));

const selectAccount = preparedSelect((db) =>
  db
    .select(accountFields)
    .from(users)
    .leftJoin(organizations, employer)
    .leftJoin(passwords, currentPassword)
    .where(eq(users.id, sql.placeholder("userId"))),
);

const selectSession = preparedSelect((db) =>
  db
    .select({ session: sessions, ...accountFields })
    .from(sessions)
    .innerJoin(users, eq(users.id, sessions.userId))
    .leftJoin(organizations, employer)
    .leftJoin(passwords, currentPassword)
    .where(eq(sessions.id, sql.placeholder("id"))),
);

async function accountOf(ctx: Context, row: Awaited<ReturnType<typeof selectAccount>>[number]): Promise<Account> {
  const { user, organization } = row;
  const maxAge = ctx.settings.PASSWORD_MAX_AGE_DAYS * DAY_MS;
  const tooOld = maxAge > 0 && row.passwordSetAt !== null && ctx.now().getTime() - row.passwordSetAt.getTime() > maxAge;
  const grants = await grantsOf(ctx.db, user.id, ctx.now());
  const mustAddFactor = !row.hasFactor && policyAsksForFactor(ctx, grants);
  return { user, organization, mustChangePassword: user.mustChangePassword || tooOld, mustAddFactor, grants };
}

export async function loadAccount(ctx: Context, userId: string): Promise<Account | undefined> {
  const [row] = await selectAccount(ctx.db, { userId });
  return row && accountOf(ctx, row);
}

export async function loadSession(ctx: Context, id: string): Promise<Session | undefined> {
  const [row] = await selectSession(ctx.db, { id });
  return row && { ...row.session, ...(await accountOf(ctx, row)) };
}
