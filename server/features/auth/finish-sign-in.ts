import { and, eq } from "drizzle-orm";
import { knownDevices } from "@/db/schema";
import type { Reason } from "@/domain/reasons";
import { lockUser } from "@/server/features/accounts/find-user";
import { tellUser } from "@/server/features/accounts/mail-user";
import type { User } from "@/server/guard/actor";
import { addressKey } from "@/server/guard/caller/count-call";
import { factorsOf } from "@/server/guard/caller/factors";
import { type Context, inTransaction } from "@/server/guard/context";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { sha256 } from "@/server/platform/crypto/secrets";
import { AppError } from "@/server/platform/errors/app-error";
import type { FactorKind } from "./factors/check-factor";
import { type Client, type Issued, openSession } from "./sessions/open-session";
import { clearAttempts, clearFailures, countAddressFailure, countFailure, nameHash } from "./sign-in-limits";

// Where every way of signing in ends, well or badly.

export interface Proof {
  method: "password" | "passkey" | "sso";
  factor?: FactorKind | null;
  /** When the person last proved who they are, if that was not now. */
  provenAt?: Date;
  /** Runs while the user's row is locked. False if what was checked has changed since. */
  stillHolds?(ctx: Context): Promise<boolean>;
}

const deviceHashOf = (ctx: Context, client: Client): string =>
  sha256(client.kind === "browser" ? `device ${client.device}` : `address ${addressKey(ctx)}`);

export async function isKnownDevice(ctx: Context, userId: string, client: Client): Promise<boolean> {
  const [known] = await ctx.db
    .select()
    .from(knownDevices)
    .where(and(eq(knownDevices.userId, userId), eq(knownDevices.deviceHash, deviceHashOf(ctx, client))));
  return known !== undefined;
}

export async function refuseSignIn(
  ctx: Context,
  name: string,
  user: User | undefined,
  cause: string,
  reason: Reason = "INVALID_CREDENTIALS",
): Promise<never> {
  await countAddressFailure(ctx);
  await inTransaction(ctx, async (tx) => {
    await countFailure(tx, name);
    const about = user ? { user, ...aboutUser(user) } : {};
    const nameDigest = user ? undefined : nameHash(tx, name).slice(0, 12);
    await record(tx, { action: "LOGIN_FAILED", ...about, details: { cause, nameDigest } });
  });
  throw new AppError(reason, reason === "INVALID_CODE" ? { field: "code" } : {});
}

export async function finishSignIn(
  ctx: Context,
  { id, username }: User,
  client: Client,
  proof: Proof,
): Promise<Issued> {
  const { method, factor, provenAt } = proof;
  const { user, issued } = await inTransaction(ctx, async (tx) => {
    // The account may have been disabled, or given a factor or another password, while we checked.
    const user = await lockUser(tx, id);
    const skipsFactor = method !== "passkey" && !factor && (await factorsOf(tx, id)).any;
    if (!user?.active || skipsFactor || (proof.stillHolds && !(await proof.stillHolds(tx)))) return { user };
    const newDevice = (user.lastSignInAt !== null && !(await isKnownDevice(tx, id, client))) || undefined;
    const lastSeenAt = tx.now();
    await tx.db
      .insert(knownDevices)
      .values({ userId: id, deviceHash: deviceHashOf(tx, client), lastSeenAt })
      .onDuplicateKeyUpdate({ set: { lastSeenAt } });
    await clearFailures(tx, username);
    if (newDevice) await tellUser(tx, user, "new device");
    const how = { method, factor: factor ?? undefined, newDevice };
    return { user, issued: await openSession(tx, user, client, how, provenAt) };
  });
  if (!issued) return refuseSignIn(ctx, username, user, user?.active ? "account changed" : "disabled");
  await clearAttempts(ctx, username);
  return issued;
}
