import { bigint, index, int, mysqlTable } from "drizzle-orm/mysql-core";
import { ascii, time, uuid } from "./columns";
import { uploads } from "./uploads";

/** Stored files that no document holds, such as an upload under way. Those left by a crash are swept. */
export const looseFiles = mysqlTable(
  "loose_files",
  {
    storedName: ascii("stored_name", { length: 32 }).primaryKey(),
    keepUntil: time("keep_until").notNull(),
    /** A part of a resumable upload is kept for as long as that is. */
    uploadId: uuid("upload_id").references(() => uploads.id, { onDelete: "set null" }),
    /** The organization whose quota holds room for it, and how many bytes. */
    chargedTo: int("charged_to"),
    reserved: bigint("reserved", { mode: "number" }),
  },
  (table) => [index("loose_file_charged").on(table.chargedTo)],
);
