import { z } from "zod";
import { BATCH_SIZE } from "@/domain/imports/carry-out";
import { newDocument } from "@/server/features/documents/schemas";
import { permitted, router } from "@/server/guard/doors/procedures";
import { createDocuments } from "./create-documents";

export const registerImportRouter = router({
  createDocuments: permitted("document.import")
    .input(z.strictObject({ documents: z.array(newDocument).max(BATCH_SIZE) }))
    .output(z.array(z.union([z.object({ id: z.string() }), z.object({ cause: z.string() })])))
    .mutation(({ ctx, input }) => createDocuments(ctx, input.documents)),
});
