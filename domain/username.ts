import { z } from "zod";

/** The one normaliser: for creating, signing in, importing and looking up. */
export function normalizeUsername(typed: string): string {
  return typed.normalize("NFKC").trim().toLowerCase().normalize("NFC").replaceAll("\u0e4d\u0e32", "\u0e33");
}

/** Any name that someone types to find an account; it need not be a valid one. */
export const typedUsername = z.string().max(200).transform(normalizeUsername);

export const newUsername = typedUsername.pipe(
  z
    .string()
    .min(3)
    .max(64)
    .regex(/^[\p{L}\p{N}][\p{L}\p{M}\p{N}._@+-]*$/u, "validation.username"),
);
