import { z } from "zod";
import { organizationPlace } from "@/domain/place";
import { newUsername } from "@/domain/username";
import { addGrant, newGrant } from "@/server/features/access/grants/grant";
import { email, phone } from "@/server/features/accounts/contact";
import { insertUser } from "@/server/features/accounts/insert-user";
import { sendLink } from "@/server/features/auth/links";
import { acceptPassword, typedPassword } from "@/server/features/auth/passwords/new-password";
import { findOrganization, type Organization, refuseArchived } from "@/server/features/places/find";
import { refuseApiToken } from "@/server/guard/caller/recent";
import type { ActorContext } from "@/server/guard/context";
import { outranks, requireAt } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { AppError, isAppError } from "@/server/platform/errors/app-error";
import { code, text } from "@/server/platform/text/fields";

export const newUser = z.strictObject({
  username: newUsername,
  name: text(200),
  organization: code,
  email: email.nullish(),
  phone: phone.nullish(),
  password: typedPassword.optional(),
  mustChangePassword: z.boolean().default(true),
  ...newGrant.omit({ username: true }).partial().shape,
});

export const createdUser = z.object({
  id: z.string(),
  inviteUrl: z.string().optional(),
  mailed: z.boolean().optional(),
  grantId: z.string().optional(),
});

/** An organization that the caller may add a member to. */
export async function findEmployer(ctx: ActorContext, organizationCode: string): Promise<Organization> {
  const organization = await findOrganization(ctx, organizationCode);
  const entity = { type: "organization", id: organization.code } as const;
  requireAt(ctx.actor, "user.manage", organizationPlace(organization.id), entity);
  if (!outranks(ctx.actor, { organizationId: organization.id, grants: [] }))
    throw new AppError("EXCEEDS_OWN_RIGHTS", { denied: { entity } });
  refuseArchived("organization", organization);
  return organization;
}

/** Returns the grant's id, if one was asked for. */
async function grantAtFirst(
  ctx: ActorContext,
  { username, role, scope, expiresAt }: z.output<typeof newUser>,
): Promise<string | undefined> {
  if (!role && !scope && !expiresAt) return undefined;
  if (!role || !scope) throw new AppError("INVALID_INPUT", { field: role ? "scope" : "role", cause: "roleWithScope" });
  try {
    return (await addGrant(ctx, { username, role, scope, expiresAt })).id;
  } catch (error) {
    // "No such user" would be a riddle here: it is their employer that has no part in the place.
    if (isAppError(error) && error.details.field === "username")
      throw new AppError("INVALID_INPUT", { ...error.details, field: "scope", cause: "takesNoPart" });
    throw error;
  }
}

export async function createUser(
  ctx: ActorContext,
  input: z.output<typeof newUser>,
): Promise<z.input<typeof createdUser>> {
  // The caller learns the password or the invitation, and so a way in of their own.
  refuseApiToken(ctx);
  const { password, username } = input;
  const hash =
    password === undefined ? undefined : await acceptPassword(ctx, { password, field: "password", username });
  return changeAccess(ctx, async (tx) => {
    const user = await insertUser(tx, { ...input, organization: await findEmployer(tx, input.organization), hash });
    const grantId = await grantAtFirst(tx, input);
    const invitation = hash ? undefined : await sendLink(tx, user, "invitation");
    return { id: user.id, inviteUrl: invitation?.url, mailed: invitation?.mailed, grantId };
  });
}
