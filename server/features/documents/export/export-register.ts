import { z } from "zod";
import type { AuditScope } from "@/domain/audit/entity";
import { findScope } from "@/server/features/places/find-scope";
import type { ActorContext } from "@/server/guard/context";
import { withCurrentActor } from "@/server/guard/reach/change-access";
import { record } from "@/server/guard/record/record";
import { isAppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { exportParameters } from "@/server/platform/http/address-input";
import { attachment } from "@/server/platform/http/attachment";
import { everyRow, type Page, type PageRequest } from "@/server/platform/limits/paging";
import type { ExportRow } from "@/server/platform/tables/table";
import { tableContentType, writeTable } from "@/server/platform/tables/write-table";
import { localTime } from "@/server/platform/text/local-day";
import { listDocuments } from "../list/list-documents";
import { filtersInAddress } from "../schemas";
import { released, revisionsOf } from "../stored-revisions";
import { registerHeaders, rowsOf } from "./register-rows";

export const exportQuery = filtersInAddress.extend({ format: z.enum(["csv", "xlsx"]).default("xlsx") });

type Filters = Omit<z.output<typeof exportQuery>, "format">;

/** The auditors of the place that was exported read the record; failing a place, those of the caller's organization. */
async function auditScope(ctx: ActorContext, { project, contract }: Filters): Promise<AuditScope> {
  const own = { organizationId: ctx.actor.organizationId };
  if (!project) return own;
  try {
    return (await findScope(ctx, contract ? { level: "contract", project, contract } : { level: "project", project }))
      .place;
  } catch (error) {
    if (isAppError(error) && error.reason === "UNKNOWN_NAME") return own;
    throw error;
  }
}

async function* registerRows(ctx: ActorContext, filters: Filters): AsyncGenerator<ExportRow> {
  async function readRows(page: PageRequest): Promise<Page<ExportRow>> {
    // A slow download can outlast the right to it.
    const now = await withCurrentActor(ctx);
    const { items, nextCursor } = await listDocuments(now, { ...filters, ...page, trashed: false });
    const histories = await revisionsOf(now, items);
    // No drafts even for their originator: an import of this table would release them.
    return { nextCursor, items: items.flatMap((each) => rowsOf(ctx, each, released(histories.get(each.id) ?? []))) };
  }
  yield* everyRow(ctx, readRows, (row) => row);
}

export async function exportRegister(ctx: ActorContext, request: Request): Promise<Response> {
  const given = [...(await exportParameters(ctx.settings, request))].filter(([, value]) => value !== "");
  const { format, ...filters } = parseInput(exportQuery, Object.fromEntries(given));
  // The words of a search may be words of an encrypted file, and the log is in clear.
  const { query, documents, ...recorded } = filters;
  const details = { format, ...recorded, searched: Boolean(query), selected: documents?.length };
  await record(ctx, { action: "REGISTER_EXPORTED", scope: await auditScope(ctx, filters), details });
  const today = localTime(ctx.now(), ctx.settings.TIME_ZONE).slice(0, 10);
  const name = ["register", filters.project, filters.contract, today].filter(Boolean).join("-");
  const table = writeTable(format, registerHeaders(ctx.request.locale), registerRows(ctx, filters));
  return attachment(`${name}.${format}`, tableContentType[format], table);
}
