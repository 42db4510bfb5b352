import { index, int, mediumtext, mysqlTable } from "drizzle-orm/mysql-core";
import { ascii, time, uuid, words } from "./columns";

/** What must leave the server. A row is written with the change that calls for it, and deleted once delivered. */
export const outbox = mysqlTable(
  "outbox",
  {
    id: uuid("id").primaryKey(),
    kind: ascii("kind", { length: 32 }).notNull(),
    /** Encrypted JSON: it holds addresses and one-time links. */
    payload: mediumtext("payload").notNull(),
    attempts: int("attempts").notNull().default(0),
    nextAttemptAt: time("next_attempt_at").notNull(),
    giveUpAt: time("give_up_at").notNull(),
    /** Whom a mail is for, once it has failed. */
    userId: uuid("user_id"),
    /** Why the last attempt failed, without any address. */
    failure: words("failure", { length: 400 }),
  },
  (table) => [index("outbox_due").on(table.nextAttemptAt)],
);
