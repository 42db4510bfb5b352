import { eq } from "drizzle-orm";
import type { AuthenticationResponseJSON, RegistrationResponseJSON } from "own-simplewebauthn-server";
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { passkeys } from "@/db/schema";
import type { User } from "@/server/guard/actor";
import type { Context } from "@/server/guard/context";
import { AppError, refuseDuplicate } from "@/server/platform/errors/app-error";
import { CHALLENGE_SECONDS, issueChallenge, spendChallenge } from "../challenges";

// The library brings ASN.1 and certificate parsers, which a site without passkeys need not hold in memory.
const library = (): Promise<typeof import("own-simplewebauthn-server")> => import("own-simplewebauthn-server");

/** What the browser's WebAuthn call returned, as JSON. The library checks the rest of it. */
export const passkeyAnswer = z.looseObject({ id: z.string().regex(/^[\w-]{1,1400}$/) });
export type PasskeyAnswer = z.output<typeof passkeyAnswer>;

/** For the browser's WebAuthn call, as JSON. */
export const passkeyOptions = z.looseObject({ challenge: z.string() });
type PasskeyOptions = z.output<typeof passkeyOptions>;

const rpID = (ctx: Context): string => new URL(ctx.settings.PUBLIC_URL).hostname;
const bytesOf = (base64url: string): Uint8Array<ArrayBuffer> => new Uint8Array(Buffer.from(base64url, "base64url"));
const timeout = CHALLENGE_SECONDS * 1000;

/** COSE's numbers for EdDSA and ES256. The library also takes RS256, whose keys have 2,048 bits in practice. */
const ON_CURVES = [-8, -7];
const algorithmsOf = (ctx: Context): number[] | undefined => (ctx.settings.STRICT_ASVS ? ON_CURVES : undefined);

export async function countRsaPasskeys(ctx: Context): Promise<number> {
  const rows = await ctx.db.select().from(passkeys);
  const { cose, decodeCredentialPublicKey } = await import("own-simplewebauthn-server/helpers");
  return rows.filter(({ publicKey }) => cose.isCOSEPublicKeyRSA(decodeCredentialPublicKey(bytesOf(publicKey)))).length;
}

export async function optionsToAdd(ctx: Context, user: User): Promise<PasskeyOptions> {
  const held = await ctx.db.select({ id: passkeys.credentialId }).from(passkeys).where(eq(passkeys.userId, user.id));
  const options = await (await library()).generateRegistrationOptions({
    rpName: "Bollard",
    rpID: rpID(ctx),
    userID: new TextEncoder().encode(user.id),
    userName: user.username,
    userDisplayName: user.name,
    challenge: bytesOf(await issueChallenge(ctx, "passkey-add", user.id)),
    excludeCredentials: held,
    supportedAlgorithmIDs: algorithmsOf(ctx),
    // A discoverable key lets sign-in list no credentials, and so reveal no accounts.
    authenticatorSelection: { residentKey: "required", userVerification: "preferred" },
    timeout,
  });
  return { ...options };
}

export async function storePasskey(ctx: Context, userId: string, name: string, answer: PasskeyAnswer): Promise<void> {
  const { registrationInfo } = await (await library())
    .verifyRegistrationResponse({
      response: answer as unknown as RegistrationResponseJSON,
      expectedChallenge: async (value) => (await spendChallenge(ctx, "passkey-add", value))?.userId === userId,
      expectedOrigin: ctx.settings.PUBLIC_URL,
      expectedRPID: rpID(ctx),
      requireUserVerification: false,
      supportedAlgorithmIDs: algorithmsOf(ctx),
    })
    .catch(() => ({ registrationInfo: undefined }));
  if (!registrationInfo || registrationInfo.credential.id !== answer.id) throw new AppError("PASSKEY_INVALID");
  const { id: credentialId, publicKey, counter } = registrationInfo.credential;
  await ctx.db
    .insert(passkeys)
    .values({
      id: uuid(),
      userId,
      name,
      credentialId,
      publicKey: Buffer.from(publicKey).toString("base64url"),
      counter,
      createdAt: ctx.now(),
    })
    .catch(refuseDuplicate("name", name));
}

export async function optionsToUse(ctx: Context, alone: boolean): Promise<PasskeyOptions> {
  const challenge = bytesOf(await issueChallenge(ctx, "passkey-use"));
  const userVerification = alone ? "required" : "discouraged";
  return {
    ...(await (
      await library()
    ).generateAuthenticationOptions({ rpID: rpID(ctx), challenge, userVerification, timeout })),
  };
}

export async function ownerOfPasskey(ctx: Context, answer: PasskeyAnswer): Promise<string | undefined> {
  return (await ctx.db.select().from(passkeys).where(eq(passkeys.credentialId, answer.id)))[0]?.userId;
}

/** Call it in a transaction. Without a password beside it, the key must have checked a PIN or a fingerprint itself. */
export async function spendPasskeyAnswer(
  ctx: Context,
  userId: string,
  answer: PasskeyAnswer,
  alone: boolean,
): Promise<boolean> {
  const [key] = await ctx.db.select().from(passkeys).where(eq(passkeys.credentialId, answer.id)).for("update");
  if (key?.userId !== userId) return false;
  const result = await (await library())
    .verifyAuthenticationResponse({
      response: answer as unknown as AuthenticationResponseJSON,
      expectedChallenge: async (value) => (await spendChallenge(ctx, "passkey-use", value)) !== undefined,
      expectedOrigin: ctx.settings.PUBLIC_URL,
      expectedRPID: rpID(ctx),
      credential: { id: key.credentialId, publicKey: bytesOf(key.publicKey), counter: key.counter },
      requireUserVerification: alone,
    })
    .catch(() => undefined);
  if (!result?.verified) return false;
  await ctx.db
    .update(passkeys)
    .set({ counter: result.authenticationInfo.newCounter, lastUsedAt: ctx.now() })
    .where(eq(passkeys.id, key.id));
  return true;
}
