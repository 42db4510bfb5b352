import { randomUUID } from "node:crypto";
import { eq } from "drizzle-orm";
import { users } from "@/db/schema";
import { lockUser } from "@/server/features/accounts/find-user";
import { openSession } from "@/server/features/auth/sessions/open-session";
import { inTransaction, systemContext } from "@/server/guard/context";
import { plantUser } from "./accounts";
import { ADMIN } from "./scratch";

export const GLOBAL = { level: "global" };
export const atOrganization = (organization) => ({ level: "organization", organization });
export const atProject = (project = "PORT3") => ({ level: "project", project });
export const atContract = (contract, project = "PORT3") => ({ level: "contract", project, contract });

export const inDays = (site, days) => new Date(site.now().getTime() + days * 86_400_000).toISOString();

/** A signed-in client, at the cost of no password hash. Its token lasts 15 minutes of the site's clock. */
export async function sessionOf(site, username = ADMIN.username) {
  const ctx = systemContext(site.runtime);
  const [user] = await ctx.db.select().from(users).where(eq(users.username, username));
  const { accessToken, session } = await inTransaction(ctx, async (tx) =>
    openSession(tx, await lockUser(tx, user.id), { kind: "api" }),
  );
  const client = site.anonymous.with({ authorization: `Bearer ${accessToken}` });
  return Object.assign(client, { id: user.id, username, sessionId: session.id });
}

/**
 * A signed-in member of an organization (or of none, for null) who shares the first administrator's password.
 * Each grant is `[role, scope, expiresAt?]` and is made by that administrator; their ids are in `grantIds`.
 */
export async function addPerson(site, organization, grants = [], username = `user-${randomUUID().slice(0, 8)}`) {
  await plantUser(site, { username, name: `Test ${username}`, organization });
  const grantIds = [];
  const admin = grants.length > 0 && (await sessionOf(site));
  for (const [role, scope, expiresAt] of grants)
    grantIds.push((await admin.mutate("access.grant", { username, role, scope, expiresAt })).id);
  return Object.assign(await sessionOf(site, username), { grantIds });
}
