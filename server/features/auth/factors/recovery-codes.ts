import { randomBytes } from "node:crypto";
import { and, eq } from "drizzle-orm";
import { Secret } from "otpauth";
import { recoveryCodes } from "@/db/schema";
import type { Context } from "@/server/guard/context";
import { sha256 } from "@/server/platform/crypto/secrets";

const COUNT = 10;
/** 128 bits, so a fast hash is enough. */
const BYTES = 16;

/** Base32 has no 0, 1 or 8, so whoever copies one from paper meant the letter. */
function hashOf(typed: string): string {
  const letters = { 0: "O", 1: "I", 8: "B" };
  return sha256(
    typed
      .toUpperCase()
      .replace(/[\s-]/g, "")
      .replace(/[018]/g, (digit) => letters[digit as "0"]),
  );
}

export async function replaceRecoveryCodes(ctx: Context, userId: string): Promise<string[]> {
  const codes = Array.from({ length: COUNT }, () =>
    Secret.fromHex(randomBytes(BYTES).toString("hex"))
      .base32.toLowerCase()
      .replace(/.{4}(?!$)/g, "$&-"),
  );
  await ctx.db.delete(recoveryCodes).where(eq(recoveryCodes.userId, userId));
  await ctx.db.insert(recoveryCodes).values(codes.map((code) => ({ userId, codeHash: hashOf(code) })));
  return codes;
}

export async function spendRecoveryCode(ctx: Context, userId: string, typed: string): Promise<boolean> {
  const [{ affectedRows }] = await ctx.db
    .delete(recoveryCodes)
    .where(and(eq(recoveryCodes.userId, userId), eq(recoveryCodes.codeHash, hashOf(typed))));
  return affectedRows === 1;
}
