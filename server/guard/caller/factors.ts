import { eq, type SQL, sql } from "drizzle-orm";
import { passkeys, totpFactors, users } from "@/db/schema";
import { isAdministrative } from "@/domain/permissions";
import { AppError } from "@/server/platform/errors/app-error";
import type { Grant } from "../actor";
import type { Context } from "../context";

const hasTotp: SQL<boolean> =
  sql`exists (select 1 from ${totpFactors} where user_id = ${users}.id and secret is not null)`.mapWith(Boolean);
const hasPasskey: SQL<boolean> = sql`exists (select 1 from ${passkeys} where user_id = ${users}.id)`.mapWith(Boolean);
export const hasFactor: SQL<boolean> = sql`(${hasTotp} or ${hasPasskey})`.mapWith(Boolean);

export type Factor = "totp" | "passkey";

/** A false row still counts here, where leaving it out would let a password do alone. No code will match it. */
export async function factorsOf(ctx: Context, userId: string): Promise<{ kinds: Factor[]; any: boolean }> {
  const [found] = await ctx.db
    .select({
      totp: totpFactors,
      hasTotpRow: sql`exists (select 1 from ${totpFactors} own where own.user_id = ${users.id})`.mapWith(Boolean),
      passkey: hasPasskey,
    })
    .from(users)
    .leftJoin(totpFactors, eq(totpFactors.userId, users.id))
    .where(eq(users.id, userId));
  if (!found) throw new AppError("SESSION_ENDED");
  const held = { totp: found.totp ? found.totp.secret : found.hasTotpRow, passkey: found.passkey };
  const kinds = (["totp", "passkey"] as const).filter((kind) => held[kind]);
  return { kinds, any: kinds.length > 0 };
}

export function policyAsksForFactor(ctx: Context, grants: readonly Grant[]): boolean {
  const policy = ctx.settings.REQUIRE_SECOND_FACTOR;
  return (
    policy === "everyone" ||
    (policy === "administrators" && grants.some(({ permissions }) => isAdministrative(permissions)))
  );
}
