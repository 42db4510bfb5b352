import { inArray, type SQL } from "drizzle-orm";
import { z } from "zod";
import { users } from "@/db/schema";
import type { User } from "@/server/guard/actor";
import type { Context } from "@/server/guard/context";
import { decryptIfSound, encryptColumn, keyedHash } from "@/server/platform/crypto/column-cipher";

export const email = z
  .string()
  .trim()
  .max(254)
  .pipe(z.email({ pattern: z.regexes.html5Email, error: "validation.email" }));

export const phone = z
  .string()
  .trim()
  .regex(/^\+?[\d ()./#-]{3,40}$/, "validation.phone");

export interface Contact {
  email: string | null;
  phone: string | null;
}

export function emailHash(ctx: Context, address: string, keyId?: string): string {
  return keyedHash(ctx.keys, "users.email", address.trim().toLowerCase(), keyId);
}

/** Under every key, so that it holds during a rotation. */
export function hasEmail(ctx: Context, address: string): SQL {
  return inArray(
    users.emailHash,
    ctx.keys.ids().map((keyId) => emailHash(ctx, address, keyId)),
  );
}

const emailMark = (ctx: Context, rowId: string, address?: string | null): string =>
  ctx.rowProof.markOf(`${rowId} ${address ?? ""}`);

export function sealContact(
  ctx: Context,
  rowId: string,
  contact: Partial<Contact>,
): Pick<User, "email" | "phone" | "emailHash" | "emailMark"> {
  const seal = (column: keyof Contact): string | null => {
    const value = contact[column];
    return value ? encryptColumn(ctx.keys, { column: `users.${column}`, rowId }, value) : null;
  };
  return {
    email: seal("email"),
    phone: seal("phone"),
    emailHash: contact.email ? emailHash(ctx, contact.email) : null,
    emailMark: emailMark(ctx, rowId, contact.email),
  };
}

export const contactField = z.enum(["email", "phone"]);

/** A field that does not decrypt, or an earlier address that was put back, is null, and named in `damaged`. */
export function openContact(ctx: Context, user: User): Contact & { damaged: (keyof Contact)[] } {
  const open = (column: keyof Contact): string | null => {
    const stored = user[column];
    return (stored && decryptIfSound(ctx, { column: `users.${column}`, rowId: user.id }, stored)) || null;
  };
  const address = open("email");
  const isPresent = !user.emailMark || user.emailMark === emailMark(ctx, user.id, address);
  const contact = { email: isPresent ? address : null, phone: open("phone") };
  return { ...contact, damaged: contactField.options.filter((field) => user[field] !== null && !contact[field]) };
}
