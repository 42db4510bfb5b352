import { z } from "zod";
import { readingStages } from "@/domain/files/states";
import { done, permitted, router } from "@/server/guard/doors/procedures";
import { pageInput, pageOf } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import { getProgress, listedFile, listFiles, progress } from "./progress";
import { readAgain, readAllAgain, rebuildIndex } from "./read-again";

const administrator = permitted("organization.manage");
const stage = z.enum(readingStages);

export const searchIndexRouter = router({
  progress: administrator.output(progress).query(({ ctx }) => getProgress(ctx)),
  files: administrator
    .input(z.strictObject({ stage, ...pageInput }))
    .output(pageOf(listedFile))
    .query(({ ctx, input }) => listFiles(ctx, input)),
  readAgain: administrator
    .input(z.strictObject({ id }))
    .output(done)
    .mutation(({ ctx, input }) => readAgain(ctx, input.id)),
  readAllAgain: administrator
    .input(z.strictObject({ stage: stage.exclude(["waiting"]) }))
    .output(z.object({ files: z.number() }))
    .mutation(({ ctx, input }) => readAllAgain(ctx, input.stage)),
  rebuild: administrator.output(done).mutation(({ ctx }) => rebuildIndex(ctx)),
});
