import { bigint, boolean, customType, index, int, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { jsonText, time, uuid } from "./columns";
import { files } from "./documents";

const packedSlots = customType<{ data: Buffer }>({ dataType: (): string => "varbinary(16384)" });

/** One row. Whoever hands out slots locks it. */
export const searchIndex = mysqlTable("search_index", {
  id: int("id").primaryKey(),
  format: int("format").notNull(),
  nextSlot: int("next_slot").notNull(),
  /** The last process that looked for tesseract found none. */
  ocrMissing: boolean("ocr_missing").notNull().default(false),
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

/** Files with pages that only OCR can read, and how far that is. A row stays when its work is done. */
export const ocrJobs = mysqlTable(
  "ocr_jobs",
  {
    fileId: uuid("file_id")
      .primaryKey()
      .references(() => files.id, { onDelete: "cascade" }),
    /** Where those pages are, in numbers only. */
    scans: jsonText("scans").notNull(),
    pages: int("pages").notNull(),
    /** The failed ones included. */
    done: int("done").notNull().default(0),
    failed: int("failed").notNull().default(0),
    /** The highest goes first. Null when no page is left. */
    priority: int("priority"),
    /** At the next page. */
    attempts: int("attempts").notNull().default(0),
    /** Known to the process that is reading the next page, and has it until `dueAt`. */
    claim: uuid("claim"),
    dueAt: time("due_at").notNull(),
  },
  (table) => [index("ocr_job_priority").on(table.priority, table.fileId)],
);
