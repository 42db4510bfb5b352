import { bigint, index, mysqlTable, primaryKey, text, unique } from "drizzle-orm/mysql-core";
import { ascii, jsonText, proven, time, uuid, words } from "./columns";
import { users } from "./users";

const owner = (): ReturnType<ReturnType<typeof uuid>["notNull"]> =>
  uuid("user_id")
    .notNull()
    .references(() => users.id);

export const totpFactors = mysqlTable("totp_factors", {
  userId: owner().primaryKey(),
  /** Encrypted. Null until the first code has been confirmed. */
  secret: ascii("secret", { length: 200 }),
  /** Encrypted. It replaces `secret` once a code from it is confirmed. */
  pendingSecret: ascii("pending_secret", { length: 200 }),
  /** The 30-second steps whose codes were used last. */
  usedSteps: jsonText("used_steps").$type<number[]>().notNull(),
  ...proven,
});

export const recoveryCodes = mysqlTable(
  "recovery_codes",
  { userId: owner(), codeHash: ascii("code_hash", { length: 64 }).notNull(), ...proven },
  (table) => [primaryKey({ columns: [table.userId, table.codeHash] })],
);

export const passkeys = mysqlTable(
  "passkeys",
  {
    id: uuid("id").primaryKey(),
    userId: owner(),
    name: words("name", { length: 80 }).notNull(),
    credentialId: ascii("credential_id", { length: 1400 }).notNull(),
    /** COSE, in base64url. */
    publicKey: text("public_key").notNull(),
    counter: bigint("counter", { mode: "number" }).notNull(),
    createdAt: time("created_at").notNull(),
    lastUsedAt: time("last_used_at"),
    ...proven,
  },
  (table) => [unique("passkey_credential").on(table.credentialId)],
);

/** Random values that are good once, for a few minutes. */
export const challenges = mysqlTable(
  "challenges",
  {
    hash: ascii("hash", { length: 64 }).primaryKey(),
    purpose: ascii("purpose", { length: 24 })
      .$type<"passkey-use" | "passkey-add" | "sso-link" | "sso-second-factor">()
      .notNull(),
    userId: uuid("user_id"),
    expiresAt: time("expires_at").notNull(),
    ...proven,
  },
  (table) => [index("challenge_expiry").on(table.expiresAt)],
);

export const ssoLinks = mysqlTable(
  "sso_links",
  {
    /** SHA-256 of the issuer and the subject. */
    identityHash: ascii("identity_hash", { length: 64 }).primaryKey(),
    userId: owner(),
    createdAt: time("created_at").notNull(),
    ...proven,
  },
  (table) => [unique("sso_user").on(table.userId)],
);

export const apiTokens = mysqlTable(
  "api_tokens",
  {
    id: uuid("id").primaryKey(),
    userId: owner(),
    name: words("name", { length: 80 }).notNull(),
    tokenHash: ascii("token_hash", { length: 64 }).notNull(),
    permissions: jsonText("permissions").$type<string[]>().notNull(),
    createdAt: time("created_at").notNull(),
    expiresAt: time("expires_at").notNull(),
    lastUsedAt: time("last_used_at"),
    ...proven,
  },
  (table) => [unique("token_hash").on(table.tokenHash)],
);
