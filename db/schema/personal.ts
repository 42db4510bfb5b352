import { index, mysqlTable, primaryKey, text, unique } from "drizzle-orm/mysql-core";
import { time, uuid, words } from "./columns";
import { documents } from "./documents";
import { users } from "./users";

const ofUser = {
  userId: uuid("user_id")
    .notNull()
    .references(() => users.id, { onDelete: "cascade" }),
};

export const documentReads = mysqlTable(
  "document_reads",
  {
    ...ofUser,
    documentId: uuid("document_id")
      .notNull()
      .references(() => documents.id, { onDelete: "cascade" }),
    /** The document's `updatedAt` as the user last saw it, or made it. */
    seen: time("seen").notNull(),
    openedAt: time("opened_at"),
  },
  (table) => [
    primaryKey({ columns: [table.userId, table.documentId] }),
    index("opened_lately").on(table.userId, table.openedAt),
  ],
);

export const savedViews = mysqlTable(
  "saved_views",
  {
    id: uuid("id").primaryKey(),
    ...ofUser,
    name: words("name", { length: 60 }).notNull(),
    /** Encrypted JSON: a search's words may be those of a file. */
    filters: text("filters").notNull(),
  },
  (table) => [unique("view_name").on(table.userId, table.name)],
);
