import { z } from "zod";
import { organizationPlace } from "@/domain/place";
import { newUsername } from "@/domain/username";
import { email, phone } from "@/server/features/accounts/contact";
import { insertUser } from "@/server/features/accounts/insert-user";
import { sendLink } from "@/server/features/auth/links";
import { acceptPassword, typedPassword } from "@/server/features/auth/passwords/new-password";
import { findOrganization, type Organization, refuseArchived } from "@/server/features/places/find";
import { refuseApiToken } from "@/server/guard/caller/recent";
import type { ActorContext } from "@/server/guard/context";
import { outranks, requireAt } from "@/server/guard/reach/authorize";
import { changeAccess } from "@/server/guard/reach/change-access";
import { AppError } from "@/server/platform/errors/app-error";
import { code, text } from "@/server/platform/text/fields";

export const newUser = z.strictObject({
  username: newUsername,
  name: text(200),
  organization: code,
  email: email.nullish(),
  phone: phone.nullish(),
  password: typedPassword.optional(),
  mustChangePassword: z.boolean().default(true),
});

export const createdUser = z.object({
  id: z.string(),
  inviteUrl: z.string().optional(),
  mailed: z.boolean().optional(),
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
    const invitation = hash ? undefined : await sendLink(tx, user, "invitation");
    return { id: user.id, inviteUrl: invitation?.url, mailed: invitation?.mailed };
  });
}
