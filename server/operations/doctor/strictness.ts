import { countRsaPasskeys } from "@/server/features/auth/factors/passkeys";
import { countSha1Authenticators } from "@/server/features/auth/factors/totp";
import type { Context } from "@/server/guard/context";
import type { Finding } from "./finding";

/** Factors from before the setting go on working, since refusing them would lock their owners out. */
export async function checkStrictness(ctx: Context): Promise<Finding[]> {
  if (!ctx.settings.STRICT_ASVS) return [{ name: "strictOff", level: "ok" }];
  const found: Finding[] = [{ name: "strictOn", level: "ok" }];
  const values = { authenticators: await countSha1Authenticators(ctx), passkeys: await countRsaPasskeys(ctx) };
  if (values.authenticators + values.passkeys > 0) found.push({ name: "strictOldFactors", level: "warning", values });
  if (ctx.database.password()) found.push({ name: "strictDatabasePassword", level: "warning" });
  return found;
}
