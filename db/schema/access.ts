import { sql } from "drizzle-orm";
import { boolean, check, int, mysqlTable, unique } from "drizzle-orm/mysql-core";
import { jsonText, proven, time, uuid, words } from "./columns";
import { contracts, organizations, projects } from "./projects";
import { users } from "./users";

export const roles = mysqlTable(
  "roles",
  {
    id: int("id").autoincrement().primaryKey(),
    name: words("name", { length: 80 }).notNull(),
    permissions: jsonText("permissions").$type<string[]>().notNull(),
    builtIn: boolean("built_in").notNull().default(false),
    /** The organization that keeps a custom role; none for a role that the whole site shares. */
    organizationId: int("organization_id").references(() => organizations.id),
    ...proven,
  },
  (table) => [unique("role_name").on(table.name)],
);

/** A grant names at most one of organization, project and contract. With none it is global. */
export const grants = mysqlTable(
  "grants",
  {
    id: uuid("id").primaryKey(),
    userId: uuid("user_id")
      .notNull()
      .references(() => users.id),
    roleId: int("role_id")
      .notNull()
      .references(() => roles.id),
    organizationId: int("organization_id").references(() => organizations.id),
    projectId: int("project_id").references(() => projects.id),
    contractId: int("contract_id").references(() => contracts.id),
    expiresAt: time("expires_at"),
    grantedBy: uuid("granted_by").references(() => users.id),
    createdAt: time("created_at").notNull(),
    ...proven,
  },
  () => [
    check(
      "grant_one_scope",
      sql`(organization_id is not null) + (project_id is not null) + (contract_id is not null) <= 1`,
    ),
  ],
);
