import { index, mysqlTable } from "drizzle-orm/mysql-core";
import { proven, time, uuid } from "./columns";
import { users } from "./users";

/** Imports of registers. What one brought names it, so that it can be undone. */
export const imports = mysqlTable(
  "imports",
  {
    id: uuid("id").primaryKey(),
    /** None for the command. */
    userId: uuid("user_id").references(() => users.id),
    createdAt: time("created_at").notNull(),
    /** When its undoing began. Nothing is added to it after that. */
    undoneAt: time("undone_at"),
    ...proven,
  },
  (table) => [index("import_user").on(table.userId, table.id)],
);
