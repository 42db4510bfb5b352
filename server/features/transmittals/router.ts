import { z } from "zod";
import { done, filteredBy, ownAccount, permitted, router } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { countReaders, plannedRecipients, readerCount } from "./audience";
import { newTransmittal } from "./compose";
import { createTransmittal, discardTransmittal, transmittalChanges, updateTransmittal } from "./drafts";
import { getTransmittal, transmittalDetail } from "./get-transmittal";
import { issueTransmittal } from "./issue";
import { countInbox, inboxCounts, listTransmittals, transmittalQuery } from "./list-transmittals";
import { setTransmittalMail } from "./notices";
import { carriedDocument, transmittalsOfDocument } from "./of-document";
import { acknowledge, acknowledgement, answer, answerToItem, answerToRest } from "./respond";
import { cancellation, cancelTransmittal, recall, recallTransmittal } from "./retract";
import { transmittalSummary } from "./summary";

const sender = permitted("document.send");
const reader = permitted("document.read");
const named = z.strictObject({ id });

export const transmittalsRouter = router({
  create: sender
    .input(newTransmittal)
    .output(z.object({ id: z.string() }))
    .mutation(({ ctx, input }) => createTransmittal(ctx, input)),
  update: sender
    .input(transmittalChanges)
    .output(done)
    .mutation(({ ctx, input }) => updateTransmittal(ctx, input)),
  discard: sender
    .input(named)
    .output(done)
    .mutation(({ ctx, input }) => discardTransmittal(ctx, input.id)),
  issue: sender
    .input(named)
    .output(z.object({ number: z.string() }))
    .mutation(({ ctx, input }) => issueTransmittal(ctx, input.id)),
  audience: sender
    .input(plannedRecipients)
    .output(z.array(readerCount))
    .query(({ ctx, input }) => countReaders(ctx, input)),
  get: reader
    .input(named)
    .output(transmittalDetail)
    .query(({ ctx, input }) => getTransmittal(ctx, input.id)),
  list: filteredBy("document.read")
    .input(transmittalQuery)
    .output(pageOf(transmittalSummary))
    .query(({ ctx, input }) => listTransmittals(ctx, input)),
  counts: filteredBy("document.read")
    .output(inboxCounts)
    .query(({ ctx }) => countInbox(ctx)),
  ofDocument: reader
    .input(z.strictObject({ documentId: id }))
    .output(carriedDocument)
    .query(({ ctx, input }) => transmittalsOfDocument(ctx, input.documentId)),
  acknowledge: sender
    .input(acknowledgement)
    .output(done)
    .mutation(({ ctx, input }) => acknowledge(ctx, input)),
  answer: sender
    .input(answerToItem)
    .output(done)
    .mutation(({ ctx, input }) => answer(ctx, input)),
  answerRest: sender
    .input(answerToRest)
    .output(done)
    .mutation(({ ctx, input }) => answer(ctx, input)),
  cancel: sender
    .input(cancellation)
    .output(done)
    .mutation(({ ctx, input }) => cancelTransmittal(ctx, input)),
  recall: permitted("organization.manage")
    .input(recall)
    .output(done)
    .mutation(({ ctx, input }) => recallTransmittal(ctx, input)),
  publicKey: reader.output(z.string()).query(({ ctx }) => ctx.auditKeys.publicKey),
  setMail: ownAccount
    .input(z.strictObject({ wanted: z.boolean() }))
    .output(done)
    .mutation(({ ctx, input }) => setTransmittalMail(ctx, input.wanted)),
});
