import { boolean, index, int, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { ascii, exact, proven, time, uuid } from "./columns";
import { users } from "./users";

export const sessions = mysqlTable(
  "sessions",
  {
    id: uuid("id").primaryKey(),
    userId: uuid("user_id")
      .notNull()
      .references(() => users.id),
    client: ascii("client", { length: 16 }).$type<"browser" | "api">().notNull(),
    /** Its user's `sessionEra` when it began. */
    era: int("era").notNull().default(0),
    remembered: boolean("remembered").notNull(),
    ipAddress: ascii("ip_address", { length: 45 }),
    userAgent: exact("user_agent", { length: 400 }),
    createdAt: time("created_at").notNull(),
    lastActiveAt: time("last_active_at").notNull(),
    expiresAt: time("expires_at").notNull(),
    /** When its user last proved who they are, if that was after the sign-in. */
    confirmedAt: time("confirmed_at"),
    endedAt: time("ended_at"),
    ...proven,
  },
  (table) => [index("session_expiry").on(table.expiresAt)],
);

export const refreshTokens = mysqlTable("refresh_tokens", {
  tokenId: uuid("token_id").primaryKey(),
  sessionId: uuid("session_id")
    .notNull()
    .references(() => sessions.id, { onDelete: "cascade" }),
  userId: uuid("user_id").notNull(),
  tokenHash: ascii("token_hash", { length: 64 }).notNull(),
  isRevoked: boolean("is_revoked").notNull().default(false),
  spentAt: time("spent_at"),
  expiresAt: time("expires_at").notNull(),
  createdAt: time("created_at").notNull(),
  ...proven,
});

/** Where a user has signed in before: a browser's device cookie, or a program's address. Hashed. */
export const knownDevices = mysqlTable(
  "known_devices",
  {
    userId: uuid("user_id")
      .notNull()
      .references(() => users.id),
    deviceHash: ascii("device_hash", { length: 64 }).notNull(),
    lastSeenAt: time("last_seen_at").notNull(),
  },
  (table) => [primaryKey({ columns: [table.userId, table.deviceHash] })],
);

/** Failures in a row, by keyed hash of the typed name, so that unknown names are delayed like real ones. */
export const signInFailures = mysqlTable("sign_in_failures", {
  nameHash: ascii("name_hash", { length: 64 }).primaryKey(),
  failures: int("failures").notNull(),
  lastFailedAt: time("last_failed_at").notNull(),
});
