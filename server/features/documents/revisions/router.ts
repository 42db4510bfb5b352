import { z } from "zod";
import { fileName } from "@/server/features/file-store/file-name";
import { done, permitted, router } from "@/server/guard/doors/procedures";
import { id } from "@/server/platform/text/fields";
import { replaceDamagedName } from "../files/replace-name";
import { revisionLabel } from "../schemas";
import { namedRevision, reason, relabelRevision, releaseRevision, withdrawFile, withdrawRevision } from "./corrections";

const editor = permitted("document.edit");

export const revisionsRouter = router({
  release: editor
    .input(namedRevision)
    .output(done)
    .mutation(({ ctx, input }) => releaseRevision(ctx, input)),
  withdraw: editor
    .input(namedRevision.extend({ reason }))
    .output(done)
    .mutation(({ ctx, input }) => withdrawRevision(ctx, input)),
  relabel: editor
    .input(namedRevision.extend({ newLabel: revisionLabel, reason }))
    .output(done)
    .mutation(({ ctx, input }) => relabelRevision(ctx, input)),
});

export const filesRouter = router({
  withdraw: editor
    .input(z.strictObject({ id, reason }))
    .output(done)
    .mutation(({ ctx, input }) => withdrawFile(ctx, input)),
  replaceName: editor
    .input(z.strictObject({ id, name: fileName }))
    .output(done)
    .mutation(({ ctx, input }) => replaceDamagedName(ctx, input)),
});
