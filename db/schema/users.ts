import { bigint, boolean, index, int, mysqlTable, unique } from "drizzle-orm/mysql-core";
import type { PasswordHash } from "@/server/platform/crypto/password-hasher";
import { ascii, exact, proven, time, uuid, words } from "./columns";
import { organizations } from "./projects";

export const users = mysqlTable(
  "users",
  {
    id: uuid("id").primaryKey(),
    username: exact("username", { length: 64 }).notNull(),
    name: words("name", { length: 200 }).notNull(),
    organizationId: int("organization_id").references(() => organizations.id),
    email: ascii("email", { length: 1500 }),
    phone: ascii("phone", { length: 400 }),
    /** Keyed hash of the lower-cased address, for look-up. */
    emailHash: ascii("email_hash", { length: 64 }),
    /** Says, under the row's digest, which address is the present one. Null for one from before there were digests. */
    emailMark: ascii("email_mark", { length: 22 }),
    /** Goes up when all sessions end but `keptSessionId`, so that one which was hidden at that moment ends too. */
    sessionEra: int("session_era").notNull().default(0),
    keptSessionId: uuid("kept_session_id"),
    locale: ascii("locale", { length: 8 }),
    active: boolean("active").notNull().default(true),
    /** The row of an erased user stays, with its username, because the audit log and the documents name it. */
    erasedAt: time("erased_at"),
    mustChangePassword: boolean("must_change_password").notNull().default(false),
    transmittalMail: boolean("transmittal_mail").notNull().default(true),
    /** Documents that last changed before this count as read. */
    readUpTo: time("read_up_to"),
    lastSignInAt: time("last_sign_in_at"),
    createdAt: time("created_at").notNull(),
    ...proven,
  },
  (table) => [unique("user_username").on(table.username), index("user_email_hash").on(table.emailHash)],
);

/** A user's last few passwords. The newest is the one in use; an invited user has none. */
export const passwords = mysqlTable("passwords", {
  id: bigint("id", { mode: "number" }).autoincrement().primaryKey(),
  userId: uuid("user_id")
    .notNull()
    .references(() => users.id),
  scheme: ascii("scheme", { length: 32 }).$type<PasswordHash["scheme"]>().notNull(),
  hash: ascii("hash", { length: 255 }).notNull(),
  /** Said in the row itself, so that deleting the newest does not bring the one before it back. */
  replaced: boolean("replaced").notNull().default(false),
  createdAt: time("created_at").notNull(),
  ...proven,
});

/** One-time links: the first set-up, invitations and password resets. */
export const links = mysqlTable("links", {
  tokenHash: ascii("token_hash", { length: 64 }).primaryKey(),
  purpose: ascii("purpose", { length: 16 }).$type<"setup" | "invitation" | "reset">().notNull(),
  userId: uuid("user_id").references(() => users.id),
  /** The administrator who was shown the link, if one was. */
  issuedBy: uuid("issued_by").references(() => users.id),
  expiresAt: time("expires_at").notNull(),
  createdAt: time("created_at").notNull(),
  ...proven,
});
