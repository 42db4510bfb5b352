import { and, eq, isNotNull } from "drizzle-orm";
import { z } from "zod";
import { passkeys, recoveryCodes, ssoLinks, totpFactors } from "@/db/schema";
import type { AuditAction } from "@/domain/audit/actions";
import { openContact } from "@/server/features/accounts/contact";
import { tellUser } from "@/server/features/accounts/mail-user";
import { factorsOf, policyAsksForFactor } from "@/server/guard/caller/factors";
import { requireUnended } from "@/server/guard/caller/lifetime";
import { requireRecent } from "@/server/guard/caller/recent";
import type { Context, SessionContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { isoTime } from "@/server/platform/text/fields";
import { markConfirmed } from "../confirm";
import { confirmPassword } from "../passwords/confirm-password";
import { endSessionsOf } from "../sessions/end-sessions";
import { clearAttempts, codeGuesser, countAttempt } from "../sign-in-limits";
import { type PasskeyAnswer, storePasskey } from "./passkeys";
import { replaceRecoveryCodes } from "./recovery-codes";
import { spendTotpCode, storePendingTotp } from "./totp";

export const ownSecurity = z.object({
  email: z.string().nullable(),
  /** An address is stored, but does not decrypt. */
  emailDamaged: z.boolean(),
  totp: z.boolean(),
  passkeys: z.array(z.object({ id: z.string(), name: z.string(), createdAt: isoTime, lastUsedAt: isoTime.nullable() })),
  recoveryCodesLeft: z.number(),
  /** Null where the site has no single sign-on. */
  sso: z.object({ name: z.string(), linked: z.boolean() }).nullable(),
});

/** Empty if the account already has codes that stay good. */
export const freshCodes = z.object({ recoveryCodes: z.array(z.string()) });
type FreshCodes = z.output<typeof freshCodes>;

export async function describeSecurity(ctx: SessionContext): Promise<z.input<typeof ownSecurity>> {
  const { user } = ctx.session;
  const linked = (await ctx.db.$count(ssoLinks, eq(ssoLinks.userId, user.id))) > 0;
  const { email, damaged } = openContact(ctx, user);
  return {
    email,
    emailDamaged: damaged.includes("email"),
    totp: (await factorsOf(ctx, user.id)).kinds.includes("totp"),
    passkeys: await ctx.db.select().from(passkeys).where(eq(passkeys.userId, user.id)).orderBy(passkeys.id),
    recoveryCodesLeft: await ctx.db.$count(recoveryCodes, eq(recoveryCodes.userId, user.id)),
    sso: ctx.settings.OIDC_ISSUER ? { name: ctx.settings.OIDC_NAME, linked } : null,
  };
}

/** Every change of one's own ways in: recently confirmed, audited, and told to the user. */
export function changeOwnCredentials<T>(
  ctx: SessionContext,
  event: { action: AuditAction; details?: Record<string, unknown> },
  change: (ctx: SessionContext) => Promise<T>,
): Promise<T> {
  requireRecent(ctx);
  const { user } = ctx.session;
  return changeAccess(ctx, async (tx) => {
    await requireUnended(tx);
    const result = await change(tx);
    await record(tx, { ...event, ...aboutUser(user) });
    await tellUser(tx, user, event.action);
    return result;
  });
}

function addFactor(
  ctx: SessionContext,
  kind: "totp" | "passkey",
  store: (ctx: Context) => Promise<void>,
): Promise<FreshCodes> {
  const { id } = ctx.actor;
  return changeOwnCredentials(ctx, { action: "FACTOR_ADDED", details: { kind } }, async (tx) => {
    const isFirst = !(await factorsOf(tx, id)).any;
    await store(tx);
    // The other sessions were opened with a password alone.
    if (isFirst) await endSessionsOf(tx, id, ctx.session.id);
    return { recoveryCodes: isFirst || kind === "totp" ? await replaceRecoveryCodes(tx, id) : [] };
  });
}

export async function beginTotp(ctx: SessionContext, password: string): Promise<{ uri: string }> {
  const { user } = ctx.session;
  await confirmPassword(ctx, password, "password");
  // A password is all that such an account signs in with, so it also confirms; but only `auth.confirm` gives new tokens.
  const confirms = !ctx.settings.STRICT_ASVS && !(await factorsOf(ctx, user.id)).any;
  if (!confirms) requireRecent(ctx);
  return changeAccess(ctx, async (tx) => {
    if (confirms) await markConfirmed(tx);
    await record(tx, { action: "FACTOR_SETUP_BEGUN", ...aboutUser(user), details: { kind: "totp" } });
    return { uri: await storePendingTotp(tx, user) };
  });
}

export async function confirmTotp(ctx: SessionContext, code: string): Promise<FreshCodes> {
  const { id } = ctx.actor;
  await countAttempt(ctx, codeGuesser(id));
  const codes = await addFactor(ctx, "totp", async (tx) => {
    if (!(await spendTotpCode(tx, id, code, "pendingSecret"))) throw new AppError("WRONG_CODE", { field: "code" });
  });
  await clearAttempts(ctx, codeGuesser(id));
  return codes;
}

export function addPasskey(ctx: SessionContext, input: { name: string; passkey: PasskeyAnswer }): Promise<FreshCodes> {
  return addFactor(ctx, "passkey", (tx) => storePasskey(tx, ctx.actor.id, input.name, input.passkey));
}

/** Without an id, the authenticator app. */
export function removeFactor(ctx: SessionContext, passkeyId?: string): Promise<void> {
  const { id } = ctx.actor;
  return changeOwnCredentials(
    ctx,
    { action: "FACTOR_REMOVED", details: { kind: passkeyId ? "passkey" : "totp" } },
    async (tx) => {
      const [{ affectedRows }] = await (passkeyId
        ? tx.db.delete(passkeys).where(and(eq(passkeys.id, passkeyId), eq(passkeys.userId, id)))
        : tx.db.delete(totpFactors).where(and(eq(totpFactors.userId, id), isNotNull(totpFactors.secret))));
      if (affectedRows === 0) throw new AppError("NOT_FOUND");
      if ((await factorsOf(tx, id)).any) return;
      if (policyAsksForFactor(tx, tx.actor.grants)) throw new AppError("LAST_FACTOR");
      await tx.db.delete(recoveryCodes).where(eq(recoveryCodes.userId, id));
    },
  );
}

export function renewRecoveryCodes(ctx: SessionContext): Promise<FreshCodes> {
  return changeOwnCredentials(ctx, { action: "RECOVERY_CODES_RENEWED" }, async (tx) => {
    if (!(await factorsOf(tx, ctx.actor.id)).any) throw new AppError("NO_FACTOR");
    return { recoveryCodes: await replaceRecoveryCodes(tx, ctx.actor.id) };
  });
}
