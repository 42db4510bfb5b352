import { instance } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { SESSION_SECONDS } from "@/server/guard/tokens";
import { inUseSince, secretsInUse } from "@/server/operations/rotation/presence";
import { countUnderOtherKeys } from "@/server/operations/rotation/sealed-columns";
import { keyIdOf } from "@/server/platform/crypto/key-ring";
import { daysBetween, type Finding } from "./finding";

const OLD_DAYS = 365;

const commands = {
  ENCRYPTION_KEY: "bollard keys rotate",
  JWT_SECRET: "bollard keys rotate-jwt",
  JWT_REFRESH_SECRET: "bollard keys rotate-jwt",
  database: "bollard db rotate-password",
};

export async function checkSecrets(ctx: Context): Promise<Finding[]> {
  const settings = ctx.latestSettings();
  const found: Finding[] = [];
  const ages: Record<string, number> = {};
  for (const [secret, value] of Object.entries(secretsInUse(ctx))) {
    // An account that a certificate or a socket proves has no password to grow old.
    if (!value) continue;
    const days = daysBetween(await inUseSince(ctx, value), ctx.now());
    ages[secret] = days;
    if (days > OLD_DAYS)
      found.push({
        name: "secretOld",
        level: "warning",
        values: { secret, days, command: commands[secret as keyof typeof commands] },
      });
  }
  if (found.length === 0)
    found.push({ name: "secretsFresh", level: "ok", values: { days: Math.max(...Object.values(ages)) } });

  const [state] = await ctx.db.select().from(instance);
  const spare = (secret: string): Finding => ({ name: "secretSpare", level: "warning", values: { secret } });
  const left = await countUnderOtherKeys(ctx);
  if (left > 0 || state?.retiringKeyId || keyIdOf(settings.ENCRYPTION_KEY ?? "") !== state?.keyId)
    found.push({ name: "rotationUnfinished", level: "problem", values: { left } });
  else if (settings.ENCRYPTION_KEY_PREVIOUS.length > 0) found.push(spare("ENCRYPTION_KEY_PREVIOUS"));
  for (const name of ["JWT_SECRET", "JWT_REFRESH_SECRET"] as const)
    if (settings[`${name}_PREVIOUS`].length > 0 && (ages[name] ?? 0) * 86_400 >= SESSION_SECONDS)
      found.push(spare(`${name}_PREVIOUS`));
  if (settings.ADMIN_PASSWORD) found.push(spare("ADMIN_PASSWORD"));
  if (settings.DATABASE_URL && !settings.DATABASE_ADMIN_URL)
    found.push({ name: "oneDatabaseAccount", level: "warning" });
  return found;
}
