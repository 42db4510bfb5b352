import { carryOut, type Writer } from "@/domain/imports/carry-out";
import { asReported, sheetsRead } from "@/domain/imports/problem";
import type { ActorContext } from "@/server/guard/context";
import type { ImportOptions } from "../options";
import type { ImportReport } from "../report";
import { createDocuments } from "./create-documents";
import type { DiskFolder } from "./disk-folder";
import { fileWriter } from "./file-writer";
import type { ImportedRow } from "./imported-row";
import { type Plan, planImport } from "./plan-import";

export interface RegisterReport extends ImportReport<ImportedRow> {
  /** What was added, or after a dry run what would be. */
  adds: Plan["adds"];
  audience: Plan["audience"];
  importId?: string;
}

export async function importRegister(
  ctx: ActorContext,
  bytes: Buffer,
  folder: DiskFolder,
  options: ImportOptions & { onWritten: Writer["onProgress"] },
): Promise<RegisterReport> {
  const { tasks, uncompared: _, ...report } = await planImport(ctx, bytes, folder, options);
  const { importId } = report;
  if (!importId) return { ...report, written: false };
  const outcome = await carryOut(tasks, {
    create: (documents) => createDocuments(ctx, documents, importId),
    ...fileWriter(ctx, folder, importId),
    onProgress: options.onWritten,
  });
  return {
    ...report,
    errors: asReported(outcome.errors, sheetsRead(report.mapping)),
    adds: outcome.added,
    written: true,
  };
}
