import { int, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { words } from "./columns";
import { projects } from "./projects";

const ofProject = {
  projectId: int("project_id")
    .notNull()
    .references(() => projects.id),
};

export const numberTemplates = mysqlTable(
  "number_templates",
  {
    ...ofProject,
    type: words("type", { length: 60 }).notNull(),
    template: words("template", { length: 120 }).notNull(),
  },
  (table) => [primaryKey({ columns: [table.projectId, table.type] })],
);

/** One for each text that a template has given, with `{SEQ}` left in it. */
export const numberCounters = mysqlTable(
  "number_counters",
  { ...ofProject, pattern: words("pattern", { length: 125 }).notNull(), last: int("last").notNull() },
  (table) => [primaryKey({ columns: [table.projectId, table.pattern] })],
);
