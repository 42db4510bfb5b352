import { eq } from "drizzle-orm";
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { grants, links, roles, users } from "@/db/schema";
import { SUPERADMIN } from "@/domain/permissions";
import { newUsername } from "@/domain/username";
import { insertUser } from "@/server/features/accounts/insert-user";
import type { Context } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { record } from "@/server/guard/record/record";
import { isAppError } from "@/server/platform/errors/app-error";
import { describeFailure, parseInput } from "@/server/platform/errors/describe";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { text } from "@/server/platform/text/fields";
import { findLink, invalidLink, storeLink } from "./links";
import { acceptPassword, typedPassword } from "./passwords/new-password";

export const firstAdministrator = z.strictObject({ username: newUsername, name: text(200), password: typedPassword });
type FirstAdministrator = z.output<typeof firstAdministrator>;

/** False rows count, or enough of them would have the site set up anew. */
export async function hasUsers(ctx: Context): Promise<boolean> {
  return (await ctx.db.$count(users)) > 0;
}

/** False if someone else came first. */
async function createFirst(ctx: Context, { username, name, password }: FirstAdministrator): Promise<boolean> {
  const hash = await acceptPassword(ctx, { password, field: "password", username });
  return changeAccess(ctx, async (tx) => {
    if (await hasUsers(tx)) return false;
    const user = await insertUser(tx, { username, name, hash, organization: undefined, mustChangePassword: false });
    const [role] = await tx.db.select().from(roles).where(eq(roles.name, SUPERADMIN));
    const id = uuid();
    await tx.db.insert(grants).values({ id, userId: user.id, roleId: role?.id ?? 0, createdAt: tx.now() });
    const details = { new: { username, role: SUPERADMIN, scope: { level: "global" } }, first: true };
    await record(tx, { action: "ACCESS_GRANTED", entity: { type: "grant", id }, details });
    await tx.db.delete(links).where(eq(links.purpose, "setup"));
    return true;
  });
}

export async function completeSetUp(ctx: Context, input: FirstAdministrator & { token: string }): Promise<void> {
  const { link } = await findLink(ctx, input.token);
  if (link.purpose !== "setup" || !(await createFirst(ctx, input))) throw invalidLink();
}

/** While there is no user: creates the one that the settings name, or else returns a set-up link. */
export async function prepareFirstAdministrator(ctx: Context): Promise<string | undefined> {
  if (await hasUsers(ctx)) return undefined;
  const { ADMIN_USERNAME: username, ADMIN_PASSWORD: password } = ctx.settings;
  if (!username) {
    await ctx.db.delete(links).where(eq(links.purpose, "setup"));
    return (await storeLink(ctx, "setup", null)).url;
  }
  try {
    await createFirst(ctx, parseInput(firstAdministrator, { username, name: username, password }));
    return undefined;
  } catch (error) {
    if (!isAppError(error)) throw error;
    const { fields = {} } = describeFailure(error, ctx.request).data;
    throw new OperatorError(
      fields.username ? `ADMIN_USERNAME: ${fields.username}` : `ADMIN_PASSWORD: ${fields.password}`,
    );
  }
}
