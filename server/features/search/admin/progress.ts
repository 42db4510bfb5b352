import { and, count, desc, eq, lt, type SQLWrapper, sql } from "drizzle-orm";
import { z } from "zod";
import { documents, files, ocrJobs, revisions } from "@/db/schema";
import { ocrAvailabilities, type ReadingStage, readingStages } from "@/domain/files/states";
import type { ActorContext } from "@/server/guard/context";
import { type Page, type PageRequest, readPage } from "@/server/platform/limits/paging";
import { nameOf } from "../confirm";
import { ocrAvailability } from "../ocr/availability";
import { packagesFor } from "../ocr/find-tesseract";
import { filesInReach, stageOfFile } from "./files-in-reach";

export const progress = z.object({
  files: z.array(z.object({ stage: z.enum(readingStages), count: z.number() })),
  ocr: z.object({
    state: z.enum(ocrAvailabilities),
    /** What to install, by Debian's names. */
    packages: z.array(z.string()),
    pages: z.number(),
    /** The failed ones included. */
    done: z.number(),
    failed: z.number(),
  }),
});

export async function getProgress(ctx: ActorContext): Promise<z.input<typeof progress>> {
  const inReach = filesInReach(ctx);
  const total = (column: SQLWrapper) => sql`coalesce(sum(${column}), 0)`.mapWith(Number);
  // The join also makes Drizzle name each column's table, which the subquery needs.
  const rows = await ctx.db
    .select({
      stage: stageOfFile.as("stage"),
      count: count(),
      pages: total(ocrJobs.pages),
      done: total(ocrJobs.done),
      failed: total(ocrJobs.failed),
    })
    .from(files)
    .leftJoin(ocrJobs, eq(ocrJobs.fileId, files.id))
    .where(inReach)
    .groupBy(sql`stage`);
  const sum = (name: "pages" | "done" | "failed"): number => rows.reduce((all, row) => all + row[name], 0);
  return {
    files: readingStages.map((stage) => ({ stage, count: rows.find((row) => row.stage === stage)?.count ?? 0 })),
    ocr: {
      state: await ocrAvailability(ctx),
      packages: packagesFor(ctx.settings),
      pages: sum("pages"),
      done: sum("done"),
      failed: sum("failed"),
    },
  };
}

export const listedFile = z.object({
  id: z.string(),
  /** Null if it is damaged. */
  name: z.string().nullable(),
  documentId: z.string(),
  number: z.string(),
  revision: z.string(),
});

/** The newest first. */
export async function listFiles(
  ctx: ActorContext,
  request: PageRequest & { stage: ReadingStage },
): Promise<Page<z.input<typeof listedFile>>> {
  const inReach = filesInReach(ctx);
  const { items, nextCursor } = await readPage(ctx, request, {
    key: z.string(),
    rows: (after, limit) =>
      ctx.db
        .select({ file: files, documentId: documents.id, number: documents.number, revision: revisions.label })
        .from(files)
        .innerJoin(revisions, eq(revisions.id, files.revisionId))
        .innerJoin(documents, eq(documents.id, revisions.documentId))
        .where(and(inReach, eq(stageOfFile, request.stage), after ? lt(files.id, after) : undefined))
        .orderBy(desc(files.id))
        .limit(limit),
    keyOf: ({ file }) => file.id,
  });
  return {
    items: items.map(({ file, ...place }) => ({
      ...place,
      id: file.id,
      name: nameOf(ctx, { ...file, mayOpen: false }) ?? null,
    })),
    nextCursor,
  };
}
