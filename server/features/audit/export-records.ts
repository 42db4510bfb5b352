import { z } from "zod";
import { sentenceOf } from "@/domain/audit/sentence";
import { EVERYWHERE } from "@/domain/place";
import type { ActorContext } from "@/server/guard/context";
import { withCurrentActor } from "@/server/guard/reach/change-access";
import { holdsAt } from "@/server/guard/reach/ways";
import { record } from "@/server/guard/record/record";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { attachment } from "@/server/platform/http/attachment";
import { everyRow } from "@/server/platform/limits/paging";
import type { ExportRow } from "@/server/platform/tables/table";
import { tableContentType, writeTable } from "@/server/platform/tables/write-table";
import { firstMoment, localTime } from "@/server/platform/text/local-day";
import { translate } from "@/server/platform/text/translate";
import { listRecords } from "./list-records";
import { writeSignedExport } from "./proof/write-export";
import { type AuditRecord, matching, type RecordFilters, recordFilters, searchFor } from "./query";

export const exportQuery = recordFilters.extend({ format: z.enum(["csv", "xlsx", "signed"]).default("xlsx") });

/** A long export must end with the rights that it began under, or not at all: it may not pass for complete. */
async function stillAllowed(ctx: ActorContext): Promise<ActorContext> {
  const held = new Set(
    (await withCurrentActor(ctx)).actor.grants.flatMap(({ id, permissions }) =>
      permissions.includes("audit.read") ? id : [],
    ),
  );
  const lost = ctx.actor.grants.some(({ id, permissions }) => permissions.includes("audit.read") && !held.has(id));
  if (lost) throw new AppError("FORBIDDEN");
  return ctx;
}

function asTable(ctx: ActorContext, format: "csv" | "xlsx", filters: RecordFilters): AsyncIterable<Uint8Array> {
  const say = (key: string, values?: Record<string, string>): string => translate(ctx.request.locale, key, values);
  const columns: [header: string, cell: (row: AuditRecord) => ExportRow[number]][] = [
    [say("audit.number"), (row) => row.id],
    [
      `${say("audit.time")} (${ctx.settings.TIME_ZONE})`,
      (row) => localTime(row.time, ctx.settings.TIME_ZONE, "seconds"),
    ],
    [`${say("audit.time")} (UTC)`, (row) => row.time.toISOString()],
    [say("audit.user"), (row) => row.username],
    [say("audit.event"), (row) => sentenceOf(row, say)],
    [say("audit.action"), (row) => row.action],
    [say("audit.outcome"), (row) => say(`audit.outcomes.${row.outcome}`)],
    [say("audit.entityType"), (row) => row.entityType],
    [say("audit.entity"), (row) => row.entityId],
    [say("common.address"), (row) => row.ipAddress],
    [say("account.device"), (row) => row.userAgent],
    [say("audit.request"), (row) => row.requestId],
    [say("audit.details"), (row) => JSON.stringify(row.details)],
    [say("common.fullName"), (row) => row.name],
    [say("common.organization"), (row) => row.organization],
  ];
  const rows = everyRow(
    ctx,
    async (page) => listRecords(await stillAllowed(ctx), { ...filters, ...page }),
    (row) => columns.map(([, cell]) => cell(row)),
  );
  return writeTable(
    format,
    columns.map(([header]) => header),
    rows,
  );
}

export async function exportRecords(
  ctx: ActorContext,
  { format, ...filters }: z.output<typeof exportQuery>,
): Promise<AsyncIterable<Uint8Array>> {
  const scope = { organizationId: ctx.actor.organizationId };
  const search = await searchFor(ctx, filters);
  // Colleagues read this record who may not know the number.
  const recorded = { ...filters, documentNumber: undefined, documentIds: search.documentIds };
  await record(ctx, { action: "AUDIT_EXPORTED", scope, details: { format, filters: recorded } });
  if (format !== "signed") return asTable(ctx, format, filters);
  const scoped = !holdsAt(ctx.actor, "audit.read", EVERYWHERE);
  const isWhole = !scoped && Object.values(filters).every((value) => !value);
  return writeSignedExport(ctx, {
    wanted: async () => matching(await stillAllowed(ctx), search),
    from: filters.from ? firstMoment(filters.from, ctx.settings.TIME_ZONE) : undefined,
    filters: isWhole ? null : { ...filters, timeZone: ctx.settings.TIME_ZONE, scoped },
  });
}

export async function handleAuditExport(ctx: ActorContext, request: Request): Promise<Response> {
  const query = parseInput(exportQuery, Object.fromEntries(new URL(request.url).searchParams));
  const name = `audit-${localTime(ctx.now(), ctx.settings.TIME_ZONE).slice(0, 10)}`;
  const chunks = await exportRecords(ctx, query);
  return query.format === "signed"
    ? attachment(`${name}.jsonl`, "application/jsonl", chunks)
    : attachment(`${name}.${query.format}`, tableContentType[query.format], chunks);
}
