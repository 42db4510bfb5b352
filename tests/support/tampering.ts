import { randomUUID } from "node:crypto";

/** Runs `work` while the tables are as `statements` leave them, and then puts back what those tables held. */
export async function whileTampered(site, tables, statements, work) {
  const suffix = randomUUID().slice(0, 8);
  const copies = tables.split(" ").map((table) => [table, `kept_${suffix}.${table}`]);
  const all = (each) => site.sql(`begin not atomic set foreign_key_checks = 0; ${each.join("; ")}; end`);
  await site.sql(`create database kept_${suffix}`);
  await all(copies.map(([table, copy]) => `create table ${copy} as select * from ${table}`));
  try {
    await all([statements].flat());
    site.runtime.sessionCache.clear();
    return await work();
  } finally {
    const back = copies.flatMap(([table, copy]) => [
      `delete from ${table}`,
      `insert into ${table} select * from ${copy}`,
    ]);
    await all(["start transaction", ...back, "commit", `drop database kept_${suffix}`]);
    site.runtime.sessionCache.clear();
  }
}

export async function findingsOf(admin) {
  const { findings } = await admin.mutate("audit.verify");
  return findings.map(({ kind, table, key }) => [kind, table, key].filter(Boolean).join(" ")).sort();
}
