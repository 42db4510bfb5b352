import { randomInt } from "node:crypto";
import { count } from "drizzle-orm";
import { organizations as organizationRows, users } from "@/db/schema";
import { addGrant } from "@/server/features/access/grants/grant";
import { insertUser } from "@/server/features/accounts/insert-user";
import { prepareFirstAdministrator } from "@/server/features/auth/first-administrator";
import { acceptPassword } from "@/server/features/auth/passwords/new-password";
import { findOrganization } from "@/server/features/places/find";
import { createContract } from "@/server/features/projects/contracts";
import { createOrganization } from "@/server/features/projects/organizations";
import { createProject } from "@/server/features/projects/projects";
import type { Actor } from "@/server/guard/actor";
import type { ActorContext, Context } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { grantsOf } from "@/server/guard/reach/load-grants";
import { record } from "@/server/guard/record/record";
import type { PasswordHash } from "@/server/platform/crypto/password-hasher";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { contracts, organizations, type Person, PROJECT, people } from "./invented-site";

export interface Account extends Person {
  password: string;
}

/** About 70 bits, without the characters that are mistaken for each other. */
function newPassword(): string {
  const [upper, lower, digits] = ["ABCDEFGHJKLMNPQRSTUVWXYZ", "abcdefghijkmnpqrstuvwxyz", "23456789"];
  const group = (from: string): string => Array.from({ length: 4 }, () => from.charAt(randomInt(from.length))).join("");
  return [upper, lower, digits, lower + upper].map(group).join("-");
}

/** Without an organization there can be no project, and so no document. */
async function requireEmpty(ctx: Context): Promise<void> {
  const [accounts] = await ctx.db.select({ rows: count() }).from(users);
  const [parties] = await ctx.db.select({ rows: count() }).from(organizationRows);
  if (Number(accounts?.rows) > 1 || Number(parties?.rows) > 0)
    throw new OperatorError("This instance is not empty. Give the demo a DATA_DIR and an ENV_FILE of its own.");
}

/** The organizations, places and people, all or none. */
export async function layOutSite(ctx: ActorContext): Promise<{ accounts: Account[]; actors: Map<string, Actor> }> {
  await requireEmpty(ctx);
  // Once there are users, the server no longer creates the administrator that the settings name.
  if (ctx.settings.ADMIN_USERNAME) await prepareFirstAdministrator(ctx);
  const accounts = people.map((person) => ({ ...person, password: newPassword() }));
  const hashes = new Map<string, PasswordHash>();
  for (const account of accounts)
    hashes.set(account.username, await acceptPassword(ctx, { ...account, field: "password" }));

  return changeAccess(ctx, async (tx) => {
    await requireEmpty(tx);
    await record(tx, { action: "DEMO_CREATED" });
    for (const organization of organizations) await createOrganization(tx, organization);
    await createProject(tx, PROJECT);
    for (const contract of contracts) await createContract(tx, contract);
    const actors = new Map<string, Actor>();
    for (const { username, name, role, scope, organization: code } of people) {
      const organization = code ? await findOrganization(tx, code) : undefined;
      const account = { username, name, organization, hash: hashes.get(username), mustChangePassword: false };
      const { id, organizationId } = await insertUser(tx, account);
      await addGrant(tx, { username, role, scope });
      actors.set(username, { id, username, organizationId, grants: await grantsOf(tx.db, id, tx.now()) });
    }
    return { accounts, actors };
  });
}
