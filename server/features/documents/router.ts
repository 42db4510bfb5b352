import { z } from "zod";
import { HEAD_BYTES } from "@/domain/files/formats";
import { fileName } from "@/server/features/file-store/file-name";
import { done, filteredBy, permitted, router } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { changesToMany, manyDocuments, outcomeOfMany, trashMany, updateMany } from "./change-many";
import { createDocument, nextNumber } from "./create-document";
import { checkFileName, checkFileType } from "./files/types/check-type";
import { getDocument, getFileStates } from "./get-document";
import { documentHistory, historyEntry, historyQuery } from "./history";
import { openedLately, suggestions, usedLately } from "./list/lately";
import { countDocuments, listDocuments } from "./list/list-documents";
import { deleteView, newView, savedView, saveView, viewsOf } from "./list/saved-views";
import { numbersInProject, recognised, recogniseNumbers } from "./recognise";
import {
  documentChanges,
  documentDetail,
  documentQuery,
  documentToNumber,
  fileState,
  listedDocument,
  plannedDocument,
} from "./schemas";
import { purgeDocument, setTrashed } from "./trash";
import { markAllRead } from "./unread";
import { updateDocument } from "./update-document";

export const documentProcedures = {
  create: permitted("document.create")
    .input(documentToNumber)
    .output(z.object({ id: z.string(), number: z.string().optional() }))
    .mutation(async ({ ctx, input }) => {
      const { id, number } = await createDocument(ctx, input);
      // Programs pass this answer on as the input of `get`, which takes no other field.
      return input.number === undefined ? { id, number } : { id };
    }),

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
    .output(pageOf(listedDocument))
    .query(({ ctx, input }) => listDocuments(ctx, input, { withMatches: true })),
  count: filteredBy("document.read")
    .input(documentQuery.prefault({}))
    .output(z.object({ count: z.number(), atLeast: z.literal(true).optional() }))
    .query(({ ctx, input }) => countDocuments(ctx, input)),
  openedLately: filteredBy("document.read")
    .output(z.array(listedDocument))
    .query(({ ctx }) => openedLately(ctx)),
  suggestions: filteredBy("document.read")
    .output(suggestions)
    .query(({ ctx }) => usedLately(ctx)),
  markAllRead: permitted("document.read")
    .output(done)
    .mutation(({ ctx }) => markAllRead(ctx)),
  recognise: permitted("document.read")
    .input(numbersInProject)
    .output(z.array(recognised))
    .query(({ ctx, input }) => recogniseNumbers(ctx, input)),
  // A mutation, so that the name and the first bytes travel in the body.
  checkFile: permitted("document.read")
    .input(z.strictObject({ name: fileName, head: z.base64().max(2 * HEAD_BYTES) }))
    .output(done)
    .mutation(({ ctx, input }) =>
      checkFileType(ctx.settings, input.name, Buffer.from(input.head, "base64")).then(() => {}),
    ),
  updateMany: permitted("document.edit")
    .input(changesToMany)
    .output(outcomeOfMany)
    .mutation(({ ctx, input }) => updateMany(ctx, input)),
  trashMany: permitted("document.delete")
    .input(manyDocuments)
    .output(outcomeOfMany)
    .mutation(({ ctx, input }) => trashMany(ctx, input.ids)),
};

export const viewsRouter = router({
  list: permitted("document.read")
    .output(z.array(savedView))
    .query(({ ctx }) => viewsOf(ctx, ctx.actor.id)),
  save: permitted("document.read")
    .input(newView)
    .output(done)
    .mutation(({ ctx, input }) => saveView(ctx, input)),
  delete: permitted("document.read")
    .input(z.strictObject({ id }))
    .output(done)
    .mutation(({ ctx, input }) => deleteView(ctx, input.id)),
});
