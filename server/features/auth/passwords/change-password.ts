import { tellUser } from "@/server/features/accounts/mail-user";
import type { SessionContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { confirmPassword } from "./confirm-password";
import { acceptPassword, recentPasswords, replacePassword } from "./new-password";

export async function changePassword(
  ctx: SessionContext,
  input: { currentPassword: string; newPassword: string },
): Promise<void> {
  const { user } = ctx.session;
  const earlier = await recentPasswords(ctx, user.id);
  await confirmPassword(ctx, input.currentPassword, "currentPassword");
  const hash = await acceptPassword(ctx, {
    password: input.newPassword,
    field: "newPassword",
    username: user.username,
    earlier,
  });
  await changeAccess(ctx, async (tx) => {
    const [current] = await recentPasswords(tx, user.id);
    if (current?.id !== earlier[0]?.id) throw new AppError("WRONG_PASSWORD", { field: "currentPassword" });
    await replacePassword(tx, user.id, hash, ctx.session.id);
    await record(tx, { action: "PASSWORD_CHANGED", ...aboutUser(user) });
    await tellUser(tx, user, "PASSWORD_CHANGED");
  });
}
