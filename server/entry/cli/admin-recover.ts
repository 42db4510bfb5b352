import { normalizeUsername } from "@/domain/username";
import { recoverAccount } from "@/server/features/users/manage-account";
import { asOperator } from "./operator";
import { type OutputOptions, print } from "./output";

export function adminRecover(typed: string, options: OutputOptions): Promise<void> {
  return asOperator(async (ctx) => {
    const username = normalizeUsername(typed);
    const { url, expiresAt } = await recoverAccount(ctx, username);
    print(options, { username, url, expiresAt }, [
      `${username} is enabled, unlocked and signed out everywhere.`,
      `This link sets a new password, once, until ${expiresAt.toISOString()}:`,
      "",
      `  ${url}`,
    ]);
  });
}
