import { bigint, boolean, index, int, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import type { Rule } from "@/domain/alert-rules";
import { ascii, exact, repairedJson, time, uuid, words } from "./columns";

/** One row: the last seal whose records have been counted and judged. */
export const monitorPosition = mysqlTable("monitor_position", {
  id: int("id").primaryKey(),
  sequence: bigint("sequence", { mode: "number" }).notNull(),
});

/** What the charts show, so that they read no records. An id of 0 means none; an organization of -1, the whole site. */
export const auditCounts = mysqlTable(
  "audit_counts",
  {
    grain: ascii("grain", { length: 4 }).$type<"hour" | "day">().notNull(),
    organizationId: int("organization_id").notNull(),
    start: time("start").notNull(),
    series: ascii("series", { length: 16 }).notNull(),
    projectId: int("project_id").notNull(),
    contractId: int("contract_id").notNull(),
    originatorId: int("originator_id").notNull(),
    internal: boolean("internal").notNull(),
    count: int("count").notNull(),
  },
  (table) => [
    primaryKey({
      name: "count_key",
      columns: [
        table.grain,
        table.organizationId,
        table.start,
        table.series,
        table.projectId,
        table.contractId,
        table.originatorId,
        table.internal,
      ],
    }),
    index("count_project").on(table.grain, table.projectId, table.start),
    index("count_contract").on(table.grain, table.contractId, table.start),
    index("count_originator").on(table.grain, table.originatorId, table.start),
  ],
);

const ids = repairedJson<number[]>((value) => (Array.isArray(value) ? value.filter(Number.isSafeInteger) : []));

export const alerts = mysqlTable(
  "alerts",
  {
    id: uuid("id").primaryKey(),
    rule: ascii("rule", { length: 32 }).$type<Rule>().notNull(),
    /** What makes two findings of a rule the same one: an account, an address, or nothing. */
    subject: exact("subject", { length: 80 }).notNull(),
    username: exact("username", { length: 64 }),
    ipAddress: ascii("ip_address", { length: 45 }),
    organizationId: int("organization_id"),
    projectId: int("project_id"),
    contractId: int("contract_id"),
    count: int("count").notNull(),
    /** The ids of its latest records. */
    evidence: ids("evidence").notNull(),
    raisedAt: time("raised_at").notNull(),
    lastSeenAt: time("last_seen_at").notNull(),
    acknowledgedAt: time("acknowledged_at"),
    acknowledgedBy: exact("acknowledged_by", { length: 64 }),
    note: words("note", { length: 500 }),
  },
  (table) => [index("alert_subject").on(table.rule, table.subject), index("alert_open").on(table.acknowledgedAt)],
);
