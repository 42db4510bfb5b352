import { z } from "zod";
import { describeFile } from "@/server/features/file-store/file-name";
import { findProject } from "@/server/features/places/find";
import type { ActorContext } from "@/server/guard/context";
import { holdsOn } from "@/server/guard/reach/ways";
import { isAppError } from "@/server/platform/errors/app-error";
import { describeFailure } from "@/server/platform/errors/describe";
import { code, label } from "@/server/platform/text/fields";
import { requireWritable } from "./files/destination";
import { revisionsOfOne, withoutWithdrawn } from "./stored-revisions";
import { holdersOf } from "./taken-number";

export const numbersInProject = z.strictObject({ project: code, numbers: z.array(label(120)).max(200) });

export const recognised = z.object({
  /** As it was asked for. */
  asked: z.string(),
  id: z.string(),
  number: z.string(),
  title: z.string(),
  originator: z.string(),
  internal: z.boolean(),
  /** Why the caller could not add a file to it. */
  refusal: z.string().nullable(),
  revisions: z.array(
    z.object({
      label: z.string(),
      draft: z.boolean(),
      files: z.array(z.object({ id: z.string(), name: z.string(), size: z.number() })),
    }),
  ),
});

/** Which of these numbers are those of documents that the caller may read. A hidden one passes for free, as in an import. */
export async function recogniseNumbers(
  ctx: ActorContext,
  input: z.output<typeof numbersInProject>,
): Promise<z.input<typeof recognised>[]> {
  const project = await findProject(ctx, input.project);
  const found: z.input<typeof recognised>[] = [];
  for (const asked of new Set(input.numbers)) {
    const holders = (await holdersOf(ctx, project.id, asked)).filter((each) =>
      holdsOn(ctx.actor, "document.read", each),
    );
    const document = holders.find(({ number }) => number === asked) ?? holders[0];
    if (!document) continue;
    const refusal = await requireWritable(ctx, document).then(
      () => null,
      (error) => (isAppError(error) ? describeFailure(error, ctx.request).message : Promise.reject(error)),
    );
    // To a mere reader, the names of files are a view, and views are recorded.
    const revisions = withoutWithdrawn(refusal ? [] : await revisionsOfOne(ctx, document)).map((revision) => ({
      ...revision,
      files: revision.files.map((row) => describeFile(ctx, row)),
    }));
    found.push({ ...document, asked, refusal, revisions });
  }
  return found;
}
