import { eq } from "drizzle-orm";
import { v7 as uuid } from "uuid";
import { passwords, users } from "@/db/schema";
import type { User } from "@/server/guard/actor";
import type { Context } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import type { PasswordHash } from "@/server/platform/crypto/password-hasher";
import { AppError, refuseDuplicate } from "@/server/platform/errors/app-error";
import { isDuplicate } from "@/server/platform/errors/database";
import { type Contact, sealContact } from "./contact";

export interface NewAccount extends Partial<Contact> {
  username: string;
  name: string;
  organization: { id: number; code: string } | undefined;
  hash: PasswordHash | undefined;
  mustChangePassword: boolean;
}

/** It tells the caller that someone of another organization has an account, so it is recorded. */
export function othersUsername(name: string): AppError {
  return new AppError("ALREADY_EXISTS", {
    field: "username",
    values: { name },
    denied: { entity: { type: "user", id: name } },
  });
}

/** The caller has checked the right to do this, inside `changeAccess`. */
export async function insertUser(ctx: Context, account: NewAccount): Promise<User> {
  const { username, name, organization, hash } = account;
  const id = uuid();
  const user: User = {
    id,
    username,
    name,
    organizationId: organization?.id ?? null,
    ...sealContact(ctx, id, account),
    sessionEra: 0,
    keptSessionId: null,
    locale: null,
    active: true,
    erasedAt: null,
    mustChangePassword: account.mustChangePassword && hash !== undefined,
    transmittalMail: true,
    readUpTo: null,
    lastSignInAt: null,
    createdAt: ctx.now(),
    digest: null,
  };
  await ctx.db
    .insert(users)
    .values(user)
    .catch(async (error) => {
      const [holder] = isDuplicate(error) ? await ctx.db.select().from(users).where(eq(users.username, username)) : [];
      if (holder && holder.organizationId !== user.organizationId) throw othersUsername(username);
      refuseDuplicate("username", username)(error);
    });
  if (hash) await ctx.db.insert(passwords).values({ userId: id, ...hash, createdAt: user.createdAt });
  await record(ctx, {
    action: "USER_CREATED",
    ...aboutUser(user),
    details: { new: { username, name, organization: organization?.code } },
  });
  return user;
}
