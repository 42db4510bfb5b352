import { bigint, boolean, int, mysqlTable, primaryKey, unique } from "drizzle-orm/mysql-core";
import { jsonText, proven, time, words } from "./columns";

const named = {
  id: int("id").autoincrement().primaryKey(),
  code: words("code", { length: 40 }).notNull(),
  name: words("name", { length: 200 }).notNull(),
  archivedAt: time("archived_at"),
  createdAt: time("created_at").notNull(),
};

export const organizations = mysqlTable(
  "organizations",
  {
    ...named,
    /** In bytes. Null means the site's. */
    storageQuota: bigint("storage_quota", { mode: "number" }),
    ...proven,
  },
  (table) => [unique("organization_code").on(table.code)],
);

/** The sum of the sizes of the files that count against an organization, kept so that no upload has to add them up. */
export const storageUse = mysqlTable("storage_use", {
  organizationId: int("organization_id").primaryKey(),
  bytes: bigint("bytes", { mode: "number" }).notNull(),
});

export const projects = mysqlTable(
  "projects",
  {
    ...named,
    ownerId: int("owner_id")
      .notNull()
      .references(() => organizations.id),
    /** While it is set, nothing in the project can be purged. */
    hold: boolean("hold").notNull().default(false),
    /** For answers to transmittals. Null means the usual ones. */
    answerCodes: jsonText("answer_codes").$type<string[]>(),
    ...proven,
  },
  (table) => [unique("project_code").on(table.code)],
);

export const contracts = mysqlTable(
  "contracts",
  {
    ...named,
    projectId: int("project_id")
      .notNull()
      .references(() => projects.id),
    ...proven,
  },
  (table) => [unique("contract_code").on(table.projectId, table.code)],
);

export const contractParties = mysqlTable(
  "contract_parties",
  {
    contractId: int("contract_id")
      .notNull()
      .references(() => contracts.id),
    organizationId: int("organization_id")
      .notNull()
      .references(() => organizations.id),
    ...proven,
  },
  (table) => [primaryKey({ columns: [table.contractId, table.organizationId] })],
);
