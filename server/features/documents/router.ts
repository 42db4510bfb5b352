import { z } from "zod";
import { fileName } from "@/server/features/file-store/file-name";
import { done, filteredBy, permitted } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { createDocument, nextNumber } from "./create-document";
import { checkFileName } from "./files/types/check-type";
import { getDocument, getFileStates } from "./get-document";
import { documentHistory, historyEntry, historyQuery } from "./history";
import { listDocuments } from "./list/list-documents";
import {
  documentChanges,
  documentDetail,
  documentQuery,
  documentSummary,
  documentToNumber,
  fileState,
  plannedDocument,
} from "./schemas";
import { purgeDocument, setTrashed } from "./trash";
import { updateDocument } from "./update-document";

export const documentProcedures = {
  create: permitted("document.create")
    .input(documentToNumber)
    .output(z.object({ id: z.string(), number: z.string() }))
    .mutation(({ ctx, input }) => createDocument(ctx, input)),

  nextNumber: permitted("document.create")
    .input(plannedDocument)
    .output(z.string().nullable())
    .query(({ ctx, input }) => nextNumber(ctx, input)),
  checkFileName: permitted("document.create")
    .input(z.strictObject({ name: fileName }))
    .output(done)
    .query(({ ctx, input }) => checkFileName(ctx.settings, input.name)),

  get: permitted("document.read")
    .input(z.strictObject({ id }))
    .output(documentDetail)
    .query(({ ctx, input }) => getDocument(ctx, input.id)),

  fileStates: permitted("document.read")
    .input(z.strictObject({ id }))
    .output(z.array(fileState))
    .query(({ ctx, input }) => getFileStates(ctx, input.id)),

  history: permitted("document.read")
    .input(historyQuery)
    .output(pageOf(historyEntry))
    .query(({ ctx, input }) => documentHistory(ctx, input)),

  update: permitted("document.edit")
    .input(documentChanges)
    .output(z.object({ version: z.number() }))
    .mutation(({ ctx, input }) => updateDocument(ctx, input)),

  trash: permitted("document.delete")
    .input(z.strictObject({ id }))
    .output(done)
    .mutation(({ ctx, input }) => setTrashed(ctx, input.id, true)),

  restore: permitted("document.delete")
    .input(z.strictObject({ id }))
    .output(done)
    .mutation(({ ctx, input }) => setTrashed(ctx, input.id, false)),

  purge: permitted("document.delete")
    .input(z.strictObject({ id }))
    .output(done)
    .mutation(({ ctx, input }) => purgeDocument(ctx, input.id)),

  list: filteredBy("document.read")
    .input(documentQuery.prefault({}))
    .output(pageOf(documentSummary))
    .query(({ ctx, input }) => listDocuments(ctx, input)),
};
