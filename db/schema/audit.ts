import { bigint, boolean, index, int, mediumtext, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { ascii, exact, repairedJson, time, uuid, words } from "./columns";

const details = repairedJson<Record<string, unknown>>((value, text) => {
  if (!value || typeof value !== "object" || Array.isArray(value)) return { unreadable: text };
  // That hash is for verification, which reads the stored text.
  const { rowChanges: _, ...shown } = value as Record<string, unknown>;
  return shown;
});

/** No foreign keys: a record outlives what it tells of. */
export const auditLogs = mysqlTable(
  "audit_logs",
  {
    id: bigint("id", { mode: "number" }).autoincrement().primaryKey(),
    format: int("format").notNull(),
    time: time("time").notNull(),
    action: ascii("action", { length: 40 }).notNull(),
    userId: uuid("user_id"),
    username: exact("username", { length: 64 }),
    entityType: ascii("entity_type", { length: 20 }),
    entityId: exact("entity_id", { length: 120 }),
    ipAddress: ascii("ip_address", { length: 45 }),
    userAgent: exact("user_agent", { length: 400 }),
    requestId: uuid("request_id").notNull(),
    organizationId: int("organization_id"),
    projectId: int("project_id"),
    contractId: int("contract_id"),
    originatorId: int("originator_id"),
    documentId: uuid("document_id"),
    details: details("details").notNull(),
  },
  (table) => {
    const { id, time, action, username, ipAddress, organizationId, projectId, contractId, originatorId } = table;
    const places = { organization: organizationId, project: projectId, contract: contractId, originator: originatorId };
    const place = Object.values(places);
    return [
      index("audit_time").on(time),
      index("audit_entity").on(table.entityId, time),
      index("audit_document").on(table.documentId, time),
      index("audit_action").on(action, time),
      ...Object.entries(places).map(([name, column]) => index(`audit_${name}`).on(column, time)),
      // Some actions never happen in some places, such as sign-ins in a contract. This tells at once which do.
      index("audit_action_place").on(action, ...place, time),
      // These hold the other filters too. Two that seldom meet then cost a walk along one index, and not a read of each record.
      index("audit_username").on(username, time, id, action, ...place),
      index("audit_address").on(ipAddress, time, id, action, username, ...place),
    ];
  },
);

/** Records that wait for a seal. A row commits with its record, and its tag shows that Bollard wrote both. */
export const auditQueue = mysqlTable("audit_queue", {
  recordId: bigint("record_id", { mode: "number" }).primaryKey(),
  tag: ascii("tag", { length: 43 }).notNull(),
  /** The record did not match its tag, and that has been reported. The row stays, as evidence. */
  rejected: boolean("rejected").notNull().default(false),
});

/** docs/security/audit-format.md describes these. */
export const auditSeals = mysqlTable(
  "audit_seals",
  {
    sequence: bigint("sequence", { mode: "number" }).primaryKey(),
    format: int("format").notNull(),
    time: time("time").notNull(),
    records: bigint("records", { mode: "number" }).notNull(),
    entries: mediumtext("entries").notNull(),
    hash: ascii("hash", { length: 43 }).notNull(),
    signature: ascii("signature", { length: 86 }).notNull(),
  },
  (table) => [index("seal_time").on(table.time)],
);

/** Each row's digest before and after a transaction. The hash of a record's entries is among its details. */
export const rowHistory = mysqlTable(
  "row_history",
  {
    table: ascii("table_name", { length: 32 }).notNull(),
    key: ascii("row_key", { length: 120 }).notNull(),
    recordId: bigint("record_id", { mode: "number" }).notNull(),
    was: ascii("was", { length: 22 }),
    digest: ascii("digest", { length: 22 }),
  },
  (table) => [
    primaryKey({ columns: [table.table, table.key, table.recordId] }),
    index("history_record").on(table.recordId),
  ],
);

/** Organizations whose own auditors read a record though it lies in no place of theirs. */
export const auditParties = mysqlTable(
  "audit_parties",
  {
    recordId: bigint("record_id", { mode: "number" }).notNull(),
    organizationId: int("organization_id").notNull(),
    time: time("time").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.recordId, table.organizationId] }),
    index("party_time").on(table.organizationId, table.time),
  ],
);

/**
 * Records of version 0.1.0 do not say whether their document was internal, and showed only to those who also reached
 * it as it then was. This is each document at the upgrade, so that no later edit hides those records or shows them.
 */
export const auditEarlyDocuments = mysqlTable("audit_early_documents", {
  documentId: uuid("document_id").primaryKey(),
  lastRecordId: bigint("last_record_id", { mode: "number" }).notNull(),
  organizationId: int("organization_id").notNull(),
  projectId: int("project_id").notNull(),
  contractId: int("contract_id"),
  originatorId: int("originator_id").notNull(),
  internal: boolean("internal").notNull(),
});

/** The numbers that documents had before an edit, so that a search of the log need not read every edit. */
export const formerNumbers = mysqlTable(
  "former_numbers",
  {
    number: words("number", { length: 120 }).notNull(),
    documentId: uuid("document_id").notNull(),
  },
  (table) => [primaryKey({ columns: [table.number, table.documentId] })],
);
