import { z } from "zod";
import { BATCH_SIZE } from "@/domain/imports/carry-out";
import { newDocument } from "@/server/features/documents/schemas";
import { permitted, router } from "@/server/guard/doors/procedures";
import { id } from "@/server/platform/text/fields";
import { createDocuments } from "./create-documents";
import { listImports, pastImport } from "./past-imports";
import { undoImport } from "./undo-import";

export const registerImportRouter = router({
  createDocuments: permitted("document.import")
    .input(z.strictObject({ documents: z.array(newDocument).max(BATCH_SIZE), importId: id.optional() }))
    .output(z.array(z.union([z.object({ id: z.string() }), z.object({ cause: z.string() })])))
    .mutation(({ ctx, input }) => createDocuments(ctx, input.documents, input.importId)),
  list: permitted("document.import")
    .output(z.array(pastImport))
    .query(({ ctx }) => listImports(ctx)),
  undo: permitted("document.import")
    .input(z.strictObject({ id }))
    .output(z.object({ left: z.number() }))
    .mutation(({ ctx, input }) => undoImport(ctx, input.id)),
});
