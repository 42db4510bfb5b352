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

const packedTerms = customType<{ data: Buffer }>({ dataType: (): string => "longblob" });

/** The postings know only documents. This tells a document's files apart, for a reader who may not open them all. */
export const fileTerms = mysqlTable("file_terms", {
  fileId: uuid("file_id")
    .primaryKey()
    .references(() => files.id, { onDelete: "cascade" }),
  /** Keyed hashes of six bytes each, in the order of their values. */
  terms: packedTerms("terms").notNull(),
});
