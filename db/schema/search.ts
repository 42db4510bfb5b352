import { bigint, customType, int, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { time, uuid } from "./columns";
import { files } from "./documents";

const packedSlots = customType<{ data: Buffer }>({ dataType: (): string => "varbinary(16384)" });

/** One row. Whoever hands out slots locks it. */
export const searchIndex = mysqlTable("search_index", {
  id: int("id").primaryKey(),
  format: int("format").notNull(),
  nextSlot: int("next_slot").notNull(),
});

/**
 * Which documents of a block hold a term. The block comes first in the key, so that new documents
 * write to pages that stay in memory, and a purge reads one block.
 */
export const searchPostings = mysqlTable(
  "search_postings",
  {
    block: int("block").notNull(),
    /** A keyed hash. */
    term: bigint("term", { mode: "number" }).notNull(),
    slots: packedSlots("slots").notNull(),
  },
  (table) => [primaryKey({ columns: [table.block, table.term] })],
);

/** Waiting files that a process has begun to read. */
export const textAttempts = mysqlTable("text_attempts", {
  fileId: uuid("file_id")
    .primaryKey()
    .references(() => files.id, { onDelete: "cascade" }),
  attempts: int("attempts").notNull(),
  retryAt: time("retry_at").notNull(),
});

const sealedBytes = customType<{ data: Buffer }>({ dataType: (): string => "mediumblob" });

/** What a file says, encrypted under a key that is derived from the file's own. */
export const fileTexts = mysqlTable(
  "file_texts",
  {
    fileId: uuid("file_id")
      .notNull()
      .references(() => files.id, { onDelete: "cascade" }),
    /** From 0, without a gap. */
    part: int("part").notNull(),
    sealed: sealedBytes("sealed").notNull(),
  },
  (table) => [primaryKey({ columns: [table.fileId, table.part] })],
);
