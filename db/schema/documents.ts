import { sql } from "drizzle-orm";
import { bigint, boolean, date, index, int, mysqlTable, primaryKey, unique } from "drizzle-orm/mysql-core";
import type { ScanState, TextState } from "@/domain/files/states";
import { ascii, exactText, proven, time, uuid, words } from "./columns";
import { imports } from "./imports";
import { contracts, organizations, projects } from "./projects";
import { users } from "./users";

/** Ids are UUIDv7, so every index, which ends in the id, also lists its documents by age. */
export const documents = mysqlTable(
  "documents",
  {
    id: uuid("id").primaryKey(),
    projectId: int("project_id")
      .notNull()
      .references(() => projects.id),
    contractId: int("contract_id").references(() => contracts.id),
    number: words("number", { length: 120 }).notNull(),
    title: words("title", { length: 500 }).notNull(),
    /** What the two are sorted by. */
    numberKey: words("number_key", { length: 180 }).notNull().default(""),
    titleKey: words("title_key", { length: 750 }).notNull().default(""),
    type: words("type", { length: 60 }),
    date: date("date", { mode: "string" }),
    originatorId: int("originator_id")
      .notNull()
      .references(() => organizations.id),
    /** The organization that filed it in the originator's name, if another did. */
    filedById: int("filed_by_id").references(() => organizations.id),
    internal: boolean("internal").notNull().default(false),
    /** Counts edits, so that one made from an old copy can be refused. */
    version: int("version").notNull().default(1),
    trashedAt: time("trashed_at"),
    /** Null once purged, which frees the number: a unique index ignores such a row. */
    kept: boolean("kept").default(true),
    /** Its number in the search index, once it has one. */
    searchSlot: int("search_slot"),
    /** Number, title and tags, as a search compares them. */
    searchText: exactText("search_text"),
    importId: uuid("import_id").references(() => imports.id),
    createdBy: uuid("created_by").references(() => users.id),
    createdAt: time("created_at").notNull(),
    /** The last change that every reader can see, so never a draft's. It only ever grows. */
    updatedAt: time("updated_at").notNull().default(sql`'1970-01-01'`),
    ...proven,
  },
  (table) => [
    unique("document_number").on(table.projectId, table.number, table.kept),
    index("document_project").on(table.projectId, table.id),
    index("document_by_update").on(table.updatedAt, table.id),
    index("document_in_number_order").on(table.numberKey, table.id),
    index("document_in_title_order").on(table.titleKey, table.id),
    index("document_by_date").on(table.date, table.id),
    index("document_search_slot").on(table.searchSlot),
  ],
);

export const documentTags = mysqlTable(
  "document_tags",
  {
    documentId: uuid("document_id")
      .notNull()
      .references(() => documents.id),
    tag: words("tag", { length: 60 }).notNull(),
  },
  (table) => [primaryKey({ columns: [table.documentId, table.tag] }), index("tag").on(table.tag)],
);

export const documentRecipients = mysqlTable(
  "document_recipients",
  {
    documentId: uuid("document_id")
      .notNull()
      .references(() => documents.id, { onDelete: "cascade" }),
    organizationId: int("organization_id")
      .notNull()
      .references(() => organizations.id),
    ...proven,
  },
  (table) => [primaryKey({ columns: [table.documentId, table.organizationId] })],
);

const withdrawal = {
  withdrawnAt: time("withdrawn_at"),
  withdrawnBecause: words("withdrawn_because", { length: 500 }),
};

export const revisions = mysqlTable(
  "revisions",
  {
    id: bigint("id", { mode: "number" }).autoincrement().primaryKey(),
    documentId: uuid("document_id")
      .notNull()
      .references(() => documents.id),
    label: words("label", { length: 20 }).notNull(),
    /** The date on the revision itself, where that is known. */
    date: date("date", { mode: "string" }),
    /** A document's revisions are in this order, and then in that of their ids. A draft goes last when it is released. */
    position: int("position").notNull().default(0),
    draft: boolean("draft").notNull().default(false),
    ...withdrawal,
    /** Null once withdrawn, which frees the label. */
    standing: boolean("standing").default(true),
    /** For one that was a draft, when it was released. */
    createdAt: time("created_at").notNull(),
    ...proven,
  },
  (table) => [unique("revision_standing_label").on(table.documentId, table.label, table.standing)],
);

export const files = mysqlTable(
  "files",
  {
    id: uuid("id").primaryKey(),
    revisionId: bigint("revision_id", { mode: "number" })
      .notNull()
      .references(() => revisions.id),
    name: ascii("name", { length: 1500 }).notNull(),
    size: bigint("size", { mode: "number" }).notNull(),
    sha256: ascii("sha256", { length: 64 }).notNull(),
    storedName: ascii("stored_name", { length: 32 }).notNull(),
    format: int("format").notNull(),
    wrappedKey: ascii("wrapped_key", { length: 200 }).notNull(),
    /** What the content is, whatever the name says. */
    mediaType: ascii("media_type", { length: 100 }).notNull().default("application/octet-stream"),
    scanState: ascii("scan_state", { length: 16 }).$type<ScanState>().notNull().default("unscanned"),
    textState: ascii("text_state", { length: 16 }).$type<TextState>().notNull().default("waiting"),
    /** Set while it waits only for its kept text to enter a new index: the state that it then has again. */
    keptState: ascii("kept_state", { length: 16 }).$type<TextState>(),
    /** Never released. One that was withdrawn from a draft stays so when the rest is released. */
    draft: boolean("draft").notNull().default(false),
    ...withdrawal,
    importId: uuid("import_id").references(() => imports.id),
    uploadedBy: uuid("uploaded_by").references(() => users.id),
    /** The organization whose quota it counts against. */
    chargedTo: int("charged_to"),
    createdAt: time("created_at").notNull(),
    ...proven,
  },
  (table) => [
    unique("file_stored_name").on(table.storedName),
    index("file_scan_state").on(table.scanState),
    index("file_text_state").on(table.textState),
  ],
);
