import { bigint, boolean, customType, index, int, mysqlTable } from "drizzle-orm/mysql-core";
import { ascii, jsonText, proven, time, uuid, words } from "./columns";
import { documents } from "./documents";
import { users } from "./users";

const bytes = customType<{ data: Buffer }>({ dataType: (): string => "mediumblob" });

/** Resumable uploads. A finished one stays until it expires, for a client that missed the last answer. */
export const uploads = mysqlTable(
  "uploads",
  {
    id: uuid("id").primaryKey(),
    userId: uuid("user_id")
      .notNull()
      .references(() => users.id),
    // These five are the destination that it set out for.
    documentId: uuid("document_id")
      .notNull()
      .references(() => documents.id),
    label: words("label", { length: 20 }).notNull(),
    revisionId: bigint("revision_id", { mode: "number" }),
    draft: boolean("draft").notNull(),
    unlabelled: boolean("unlabelled").notNull(),
    /** Null once finished, as is the key. */
    name: ascii("name", { length: 1500 }),
    wrappedKey: ascii("wrapped_key", { length: 200 }),
    size: bigint("size", { mode: "number" }).notNull(),
    /** The organization whose quota holds room for it until it is finished. */
    chargedTo: int("charged_to"),
    /** It reaches `size` only in the transaction that attaches the file. */
    received: bigint("received", { mode: "number" }).notNull().default(0),
    /** The stored files that hold its whole segments, in order. */
    runs: jsonText("runs").$type<{ storedName: string; segments: number }[]>().notNull(),
    /** What has come of the next segment, encrypted. */
    tail: bytes("tail"),
    fileId: uuid("file_id"),
    /** The request that has its lock, when that last gave a sign of life, and whether another waits. */
    holder: uuid("holder"),
    heldAt: time("held_at"),
    wanted: boolean("wanted").notNull().default(false),
    expiresAt: time("expires_at").notNull(),
    ...proven,
  },
  (table) => [
    index("upload_open").on(table.userId, table.fileId),
    index("upload_expiry").on(table.expiresAt),
    index("upload_charged").on(table.chargedTo, table.fileId),
  ],
);
