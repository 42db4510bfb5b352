import { bigint, boolean, date, index, int, mediumtext, mysqlTable, primaryKey, unique } from "drizzle-orm/mysql-core";
import type { Purpose, TransmittalState } from "@/domain/transmittals";
import { ascii, exactText, proven, time, uuid, words } from "./columns";
import { documents, files, revisions } from "./documents";
import { contracts, organizations, projects } from "./projects";
import { users } from "./users";

export const transmittals = mysqlTable(
  "transmittals",
  {
    id: uuid("id").primaryKey(),
    projectId: int("project_id")
      .notNull()
      .references(() => projects.id),
    contractId: int("contract_id").references(() => contracts.id),
    senderId: int("sender_id")
      .notNull()
      .references(() => organizations.id),
    state: ascii("state", { length: 16 }).$type<TransmittalState>().notNull(),
    number: words("number", { length: 120 }),
    subject: words("subject", { length: 500 }).notNull(),
    purpose: ascii("purpose", { length: 16 }).$type<Purpose>().notNull(),
    respondBy: date("respond_by", { mode: "string" }),
    /** When it was issued; until then, when it was last saved. */
    datedAt: time("dated_at").notNull(),
    /** Its number and subject, and its items' numbers and titles, as a search compares them. */
    searchText: exactText("search_text").notNull(),
    cancelledAt: time("cancelled_at"),
    cancelledBecause: words("cancelled_because", { length: 500 }),
    createdBy: uuid("created_by").references(() => users.id),
    ...proven,
  },
  (table) => [
    unique("transmittal_number").on(table.projectId, table.number),
    index("transmittal_outbox").on(table.senderId, table.datedAt),
    index("transmittal_state").on(table.state, table.senderId),
    index("transmittal_date").on(table.datedAt),
    index("transmittal_due").on(table.respondBy),
  ],
);

const ofTransmittal = {
  transmittalId: uuid("transmittal_id")
    .notNull()
    .references(() => transmittals.id, { onDelete: "cascade" }),
};

/** Apart from its transmittal, so that a list reads narrow rows. */
export const manifests = mysqlTable("manifests", {
  transmittalId: uuid("transmittal_id")
    .primaryKey()
    .references(() => transmittals.id, { onDelete: "cascade" }),
  /** Encrypted JSON: it holds the files' names. */
  content: mediumtext("content").notNull(),
  ...proven,
});

export const transmittalRecipients = mysqlTable(
  "transmittal_recipients",
  {
    ...ofTransmittal,
    organizationId: int("organization_id")
      .notNull()
      .references(() => organizations.id),
    role: ascii("role", { length: 2 }).$type<"to" | "cc">().notNull(),
    /** The transmittal's own, so that one index gives an inbox in order. Null in a draft. */
    issuedAt: time("issued_at"),
    /** An answer to some item is still due. */
    awaiting: boolean("awaiting").notNull().default(false),
    firstOpenedAt: time("first_opened_at"),
    acknowledgedAt: time("acknowledged_at"),
    acknowledgedBy: uuid("acknowledged_by").references(() => users.id),
    /** When the last of the items got its first answer. */
    answeredAt: time("answered_at"),
    remindedAt: time("reminded_at"),
    recalledAt: time("recalled_at"),
    recalledBecause: words("recalled_because", { length: 500 }),
    ...proven,
  },
  (table) => [
    primaryKey({ columns: [table.transmittalId, table.organizationId] }),
    index("inbox").on(table.organizationId, table.issuedAt),
    index("inbox_awaiting").on(table.organizationId, table.awaiting, table.issuedAt),
    index("inbox_new").on(table.organizationId, table.firstOpenedAt),
  ],
);

/** Only a draft's rows can cascade from a document: one that was sent cannot be purged. */
export const transmittalItems = mysqlTable(
  "transmittal_items",
  {
    ...ofTransmittal,
    documentId: uuid("document_id")
      .notNull()
      .references(() => documents.id),
    revisionId: bigint("revision_id", { mode: "number" })
      .notNull()
      .references(() => revisions.id, { onDelete: "cascade" }),
    ...proven,
  },
  (table) => [primaryKey({ columns: [table.transmittalId, table.documentId] })],
);

/** Written at the issue. A row is what lets the parties open the file. */
export const sentFiles = mysqlTable(
  "sent_files",
  {
    ...ofTransmittal,
    fileId: uuid("file_id")
      .notNull()
      .references(() => files.id),
    ...proven,
  },
  (table) => [primaryKey({ columns: [table.transmittalId, table.fileId] })],
);

export const transmittalAnswers = mysqlTable("transmittal_answers", {
  id: bigint("id", { mode: "number" }).autoincrement().primaryKey(),
  ...ofTransmittal,
  documentId: uuid("document_id").notNull(),
  organizationId: int("organization_id")
    .notNull()
    .references(() => organizations.id),
  code: words("code", { length: 40 }).notNull(),
  comment: words("comment", { length: 2000 }),
  answeredBy: uuid("answered_by").references(() => users.id),
  answeredAt: time("answered_at").notNull(),
  ...proven,
});

/** What an organization's people have yet to be mailed about. */
export const transmittalNotices = mysqlTable("transmittal_notices", {
  id: bigint("id", { mode: "number" }).autoincrement().primaryKey(),
  ...ofTransmittal,
  organizationId: int("organization_id").notNull(),
  kind: ascii("kind", { length: 16 }).$type<"arrived" | "answered" | "due">().notNull(),
  createdAt: time("created_at").notNull(),
});
