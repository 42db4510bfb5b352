import { eq, isNotNull, isNull, type SQL } from "drizzle-orm";
import type { MySqlTable } from "drizzle-orm/mysql-core";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { Database } from "@/db/pool";
import { alerts, auditQueue, files, ocrJobs, outbox } from "@/db/schema";
import type { Metrics } from "@/server/guard/runtime";

/** Few and fixed, since each label that a client could invent would stay in memory. */
function kindOf(path: string): string {
  if (path.startsWith("/api/trpc/")) return "procedure";
  if (/^\/api\/(files|documents|exports|imports)\//.test(path)) return "file";
  return path.startsWith("/api/") ? "route" : "page";
}

export function createMetrics(db: Database): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const requests = new Histogram({
    name: "bollard_request_seconds",
    help: "Time to answer",
    labelNames: ["kind", "status"],
    registers,
  });
  const events = new Counter({
    name: "bollard_audit_records_total",
    help: "Audit records that this process has judged",
    labelNames: ["action"],
    registers,
  });
  const rows: [name: string, help: string, table: MySqlTable, where?: SQL][] = [
    ["bollard_open_alerts", "Alerts that nobody has acknowledged", alerts, isNull(alerts.acknowledgedAt)],
    ["bollard_unsealed_records", "Audit records that wait for a seal", auditQueue],
    ["bollard_outbox_messages", "Mail and webhooks that wait for delivery", outbox],
    ["bollard_held_files", "Files that wait for the virus scanner", files, eq(files.scanState, "held")],
    ["bollard_unindexed_files", "Files whose text waits to be indexed", files, eq(files.textState, "waiting")],
    ["bollard_ocr_files", "Files with pages that wait for OCR", ocrJobs, isNotNull(ocrJobs.priority)],
  ];
  for (const [name, help, table, where] of rows) {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers,
      // The other figures matter most when the database is away.
      collect: async () => gauge.set(await db.$count(table, where).then(Number, () => Number.NaN)),
    });
  }
  return {
    timeRequest: (path, status, seconds) => requests.observe({ kind: kindOf(path), status }, seconds),
    countEvent: (action) => events.inc({ action }),
    report: async () => new Response(await registry.metrics(), { headers: { "content-type": registry.contentType } }),
  };
}
