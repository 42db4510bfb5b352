import { z } from "zod";
import type { SessionContext } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { parseInput } from "@/server/platform/errors/describe";
import { exportParameters } from "@/server/platform/http/address-input";
import { attachment } from "@/server/platform/http/attachment";
import { everyRow } from "@/server/platform/limits/paging";
import { localTime } from "@/server/platform/text/local-day";
import { type Document, findDocument } from "../find-document";
import { listDocuments } from "../list/list-documents";
import { filtersInAddress } from "../schemas";
import { zipEntries } from "./entries";
import { writeZip } from "./write-zip";

export const zipQuery = filtersInAddress.extend({ revisions: z.enum(["latest", "all"]).default("latest") });

/** The named documents, or else all that the filters find. */
export async function downloadZip(ctx: SessionContext, request: Request): Promise<Response> {
  const asked = Object.fromEntries(await exportParameters(ctx.settings, request));
  const { documents: ids, revisions, ...filters } = parseInput(zipQuery, asked);
  const selected: Document[] = [];
  for (const each of ids ?? []) selected.push(await findDocument(ctx, each, "document.read"));
  const documents = ids
    ? selected
    : everyRow(
        ctx,
        (page) => listDocuments(ctx, { ...filters, trashed: false, ...page }),
        (document) => document,
      );
  await record(ctx, {
    action: "ARCHIVE_DOWNLOADED",
    scope: { organizationId: ctx.actor.organizationId },
    details: { revisions, selected: ids?.length },
  });
  const name = `documents-${localTime(ctx.now(), ctx.settings.TIME_ZONE).slice(0, 10)}.zip`;
  return attachment(name, "application/zip", writeZip(zipEntries(ctx, documents, revisions)));
}
