import { eq } from "drizzle-orm";
import { Secret, TOTP } from "otpauth";
import { totpFactors } from "@/db/schema";
import type { User } from "@/server/guard/actor";
import type { Context } from "@/server/guard/context";
import { decryptColumn, encryptColumn } from "@/server/platform/crypto/column-cipher";

const STEP_MS = 30_000;
/** One step of drift each way makes three codes good at a time. */
const STEPS_REMEMBERED = 4;

const COLUMNS = { secret: "totp_factors.secret", pendingSecret: "totp_factors.pending_secret" } as const;

/** A Thai keyboard types Thai digits, and apps show a space in the middle. */
export function asDigits(typed: string): string | undefined {
  const digits = typed.replace(/[\s-]/g, "").replace(/[๐-๙]/g, (digit) => String(digit.charCodeAt(0) - 0x0e50));
  return /^\d{6}$/.test(digits) ? digits : undefined;
}

function stepOf(ctx: Context, secret: string, token: string): number | undefined {
  const timestamp = ctx.now().getTime();
  const drift = new TOTP({ secret }).validate({ token, timestamp, window: 1 });
  return drift === null ? undefined : Math.floor(timestamp / STEP_MS) + drift;
}

/** Returns its otpauth URI. An authenticator that is in use stays so until the new one is confirmed. */
export async function storePendingTotp(ctx: Context, user: User): Promise<string> {
  const secret = new Secret({ size: 20 });
  const pendingSecret = encryptColumn(ctx.keys, { column: COLUMNS.pendingSecret, rowId: user.id }, secret.base32);
  const mine = eq(totpFactors.userId, user.id);
  if (await ctx.db.$count(totpFactors, mine)) await ctx.db.update(totpFactors).set({ pendingSecret }).where(mine);
  else await ctx.db.insert(totpFactors).values({ userId: user.id, pendingSecret, usedSteps: [] });
  const { hostname } = new URL(ctx.settings.PUBLIC_URL);
  return new TOTP({ issuer: "Bollard", label: `${user.username}@${hostname}`, secret }).toString();
}

/** Call it in a transaction. A right code for the pending secret puts that into use. */
export async function spendTotpCode(
  ctx: Context,
  userId: string,
  typed: string,
  of: keyof typeof COLUMNS = "secret",
): Promise<boolean> {
  const mine = eq(totpFactors.userId, userId);
  const [factor] = await ctx.db.select().from(totpFactors).where(mine).for("update");
  const [sealed, token] = [factor?.[of], asDigits(typed)];
  if (!factor || !sealed || !token) return false;
  const secret = decryptColumn(ctx.keys, { column: COLUMNS[of], rowId: userId }, sealed);
  const step = stepOf(ctx, secret, token);
  if (step === undefined || (of === "secret" && factor.usedSteps.includes(step))) return false;
  const changes =
    of === "secret"
      ? { usedSteps: [...factor.usedSteps, step].slice(-STEPS_REMEMBERED) }
      : {
          usedSteps: [step],
          pendingSecret: null,
          secret: encryptColumn(ctx.keys, { column: COLUMNS.secret, rowId: userId }, secret),
        };
  await ctx.db.update(totpFactors).set(changes).where(mine);
  return true;
}
